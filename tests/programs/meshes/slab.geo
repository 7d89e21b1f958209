// The box 0 < x < 2, 0 < y, z < 1 in 1 to 3 dimensions, without any structure in its cells.
// Material 1 fills x < 1 and material 2 the rest. The boundary tags are 11 at x = 0, 12 at x = 2
// and 13 at y = 1; the other sides have none.
DefineConstant[dimension = 2, simplices = 1];

Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Line(1) = {1, 2}; Line(2) = {3, 2};
If (dimension > 1)
  Extrude {0, 1, 0} { Curve{:}; }
EndIf
If (dimension > 2)
  Extrude {0, 0, 1} { Surface{:}; }
EndIf

size[] = {0.3, 0.45, 2};
MeshSize{:} = size[dimension - 1];
If (!simplices)
  // Cutting simplices up gives neighbours in every relative orientation.
  Mesh.SubdivisionAlgorithm = dimension - 1;
EndIf

If (dimension == 1)
  Physical Curve(1) = {1}; Physical Curve(2) = {2};
  Physical Point(11) = {1}; Physical Point(12) = {3};
ElseIf (dimension == 2)
  Physical Surface(1) = Surface In BoundingBox{-0.1, -1, -1, 1.1, 2, 2};
  Physical Surface(2) = Surface In BoundingBox{0.9, -1, -1, 2.1, 2, 2};
  Physical Curve(11) = Curve In BoundingBox{-0.1, -1, -1, 0.1, 2, 2};
  Physical Curve(12) = Curve In BoundingBox{1.9, -1, -1, 2.1, 2, 2};
  Physical Curve(13) = Curve In BoundingBox{-1, 0.9, -1, 3, 1.1, 2};
Else
  Physical Volume(1) = {1}; Physical Volume(2) = {2};
  Physical Surface(11) = Surface In BoundingBox{-0.1, -1, -1, 0.1, 2, 2};
  Physical Surface(12) = Surface In BoundingBox{1.9, -1, -1, 2.1, 2, 2};
  Physical Surface(13) = Surface In BoundingBox{-1, 0.9, -1, 3, 1.1, 2};
EndIf
