// An aquifer with a round, impermeable obstacle of radius 1. To make the mesh:  gmsh -2 plume.geo
far = 0.7;
near = 0.15;

Point(1) = {-5, -3.5, 0, far}; Point(2) = {9, -3.5, 0, far};
Point(3) = {9, 3.5, 0, far};   Point(4) = {-5, 3.5, 0, far};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};

Point(5) = {0, 0, 0}; Point(6) = {1, 0, 0, near}; Point(7) = {-1, 0, 0, near};
Circle(5) = {6, 5, 7}; Circle(6) = {7, 5, 6};

Curve Loop(1) = {1:4};
Curve Loop(2) = {5, 6};
Plane Surface(1) = {1, 2};

Physical Curve("inflow", 1) = {4};
Physical Curve("outflow and sides", 2) = {1:3};
Physical Curve("obstacle", 3) = {5, 6};
Physical Surface("aquifer", 1) = {1};
