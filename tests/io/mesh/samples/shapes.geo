// A hexahedron, a prism and a tetrahedron, each alone and with straight edges.
Mesh.MeshSizeMin = 10;
For k In {0:2}
  Point(10 * k + 1) = {3 * k, 0, 0}; Point(10 * k + 2) = {3 * k + 1, 0, 0};
  Point(10 * k + 3) = {3 * k + 1, 1, 0}; Point(10 * k + 4) = {3 * k, 1, k == 2};
  Line(10 * k + 1) = {10 * k + 1, 10 * k + 2}; Line(10 * k + 2) = {10 * k + 2, 10 * k + 3};
EndFor
Line(3) = {3, 4}; Line(4) = {4, 1}; Line(13) = {13, 11};
Line(23) = {23, 21}; Line(24) = {21, 24}; Line(25) = {22, 24}; Line(26) = {23, 24};
Transfinite Curve{:} = 2;
Curve Loop(1) = {1:4}; Curve Loop(2) = {11:13}; Curve Loop(3) = {21:23};
Curve Loop(4) = {21, 25, -24}; Curve Loop(5) = {22, 26, -25}; Curve Loop(6) = {23, 24, -26};
For k In {1:6}
  Plane Surface(k) = {k};
EndFor
Transfinite Surface{:};
Recombine Surface{1};
Surface Loop(1) = {3:6}; Volume(1) = {1};
Extrude {0, 0, 2} { Surface{1, 2}; Layers{1}; Recombine; }
