// The unit cube in two layers, with a tag on its bottom.
Point(1) = {0, 0, 0};
Extrude {1, 0, 0} { Point{1}; Layers{1}; }
If (Exists(tetrahedra))
  bottom[] = Extrude {0, 1, 0} { Curve{1}; Layers{1}; };
  Extrude {0, 0, 1} { Surface{bottom[1]}; Layers{2}; }
Else
  bottom[] = Extrude {0, 1, 0} { Curve{1}; Layers{1}; Recombine; };
  Extrude {0, 0, 1} { Surface{bottom[1]}; Layers{2}; Recombine; }
EndIf
Physical Surface(4) = {bottom[1]};
Physical Volume(9) = {1};
