// Two bodies, each with the physical tag of its number. Their left side is the boundary 5.
SetFactory("OpenCASCADE");
DefineConstant[dim = 2, start = 1, lift = 0, joined = 0, inner = 0, ratio = 1, disc = 0];
If (disc)
  Rectangle(1) = {0, 0, 0, 2, 2}; Disk(2) = {1, 1, 0, 0.5};
  BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;}
  Disk(2) = {1, 1, 0, 0.5};
  Transfinite Curve{Boundary{Surface{1};}} = 3;
  Transfinite Curve{Curve In BoundingBox{0.4, 0.4, -1, 1.6, 1.6, 1}} = 7;
  Transfinite Curve{Boundary{Surface{2};}} = 6*ratio + 1;
ElseIf (dim == 2)
  Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {start, lift, 0, 1, 1};
Else
  Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {start, lift, 0, 1, 1, 1};
EndIf
If (joined) Coherence; EndIf
If (!disc)
  Transfinite Curve{:} = 2; Transfinite Surface{:};
  If (dim == 2) Transfinite Curve{Boundary{Surface{2};}} = ratio + 1; Else Transfinite Volume{:}; EndIf
EndIf
e = 1e-3;
If (dim == 2)
  Physical Surface(1) = {1}; Physical Surface(2) = {2};
  Physical Curve(5) = Curve In BoundingBox{-e, -e, -e, e, 3, e};
  If (inner) Physical Curve(5) += Curve In BoundingBox{1 - e, -e, -e, 1 + e, 3, e}; EndIf
Else
  Physical Volume(1) = {1}; Physical Volume(2) = {2};
  Physical Surface(5) = Surface In BoundingBox{-e, -e, -e, e, 3, 3};
  If (inner) Physical Surface(5) += Surface In BoundingBox{1 - e, -e, -e, 1 + e, 3, 3}; EndIf
EndIf
