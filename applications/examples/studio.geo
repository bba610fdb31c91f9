// The room of studio.prm, in metres: a sloped ceiling, and a bench along one wall. To make
// studio.msh again:
//
//   gmsh -3 studio.geo

SetFactory("OpenCASCADE");
Point(1) = {0, 0, 0};
Point(2) = {4.5, 0, 0};
Point(3) = {4.5, 0, 3};
Point(4) = {0, 0, 2.3};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Extrude {0, 3.4, 0} { Surface{1}; }
Box(2) = {0, 0, 0, 0.7, 3.4, 0.5};
BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }

e = 0.01;
floor() = Surface In BoundingBox{-e, -e, -e, 5, 4, e};
ceiling() = Surface In BoundingBox{-e, -e, 2.2, 5, 4, 4};
bench() = Surface In BoundingBox{-e, -e, -e, 0.7 + e, 4, 0.5 + e};
walls() = Surface{:};
walls() -= {floor(), ceiling(), bench()};
Physical Surface("floor") = {floor()};
Physical Surface("ceiling") = {ceiling()};
Physical Surface("bench") = {bench()};
Physical Surface("walls") = {walls()};
Physical Volume("air") = Volume{:};

Mesh.MeshSizeMin = 1;
Mesh.MeshSizeMax = 1;
