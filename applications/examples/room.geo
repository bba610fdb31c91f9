// The plan of the room in room.prm, in metres. To make room.msh again:
//
//   gmsh -2 room.geo -format msh22

Point(1) = {0, 0, 0};
Point(2) = {7, 0, 0};
Point(3) = {7, 3, 0};
Point(4) = {4.5, 3, 0};
Point(5) = {4, 5, 0};
Point(6) = {0, 5, 0};
Point(7) = {0, 3.5, 0};
Point(8) = {0, 2, 0};
Point(9) = {6.5, 0, 0};
Point(10) = {6.5, 3, 0};

Line(1) = {1, 9};
Line(2) = {9, 2};
Line(3) = {2, 3};
Line(4) = {3, 10};
Line(5) = {10, 4};
Line(6) = {4, 5};
Line(7) = {5, 6};
Line(8) = {6, 7};
Line(9) = {7, 8};
Line(10) = {8, 1};
Line(11) = {9, 10};

Curve Loop(1) = {1, 11, 5, 6, 7, 8, 9, 10};
Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -11};
Plane Surface(2) = {2};

Physical Surface("air") = {1};
Physical Surface("curtain") = {2};
Physical Curve("walls") = {1:8, 10};
Physical Curve("window") = {9};

Mesh.MeshSizeMin = 0.55;
Mesh.MeshSizeMax = 0.55;
Mesh.RecombineAll = 1;
Mesh.RecombinationAlgorithm = 3;
