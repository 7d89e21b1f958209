// The strip (0, 2) x (0, 1) in the plane z = 3, with what trips up mesh readers: a clockwise half,
// a tagged interior curve, a curve and a surface in two groups each, and a group with a name.
Point(1) = {0, 0, 3}; Point(2) = {1, 0, 3}; Point(3) = {2, 0, 3};
Point(4) = {2, 1, 3}; Point(5) = {1, 1, 3}; Point(6) = {0, 1, 3};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};
Transfinite Curve{:} = 2; Transfinite Curve{1, 5} = 3; Transfinite Surface{:};
If (!Exists(triangles)) Recombine Surface{:}; EndIf
Physical Curve("left side", 1) = {6};
Physical Curve(2) = {-3, 6};
Physical Curve(3) = {7};
Physical Surface(11) = {1, 2};
Physical Surface(10) = {2};
