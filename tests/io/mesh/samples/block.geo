// The box (0, 3) x (0, 1), and in 3D x (0, 2),
// with the materials 11 and 12, and the side 5 at x = 0.
DefineConstant[recombined = 0, dimension = 2, layers = 0];
Mesh.SecondOrderIncomplete = 1;
Mesh.MeshSizeMin = 10;
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {3, 0, 0};
Point(4) = {3, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Transfinite Curve{:} = 2;
Transfinite Surface{:};
If (recombined)
  Recombine Surface{:};
EndIf
If (dimension == 2)
  Physical Curve(5) = {6};
  Physical Surface(11) = {1};
  Physical Surface(12) = {2};
Else
  If (layers)
    Extrude {0, 0, 2} { Surface{1, 2}; Layers{1}; Recombine; }
  Else
    Extrude {0, 0, 2} { Surface{1, 2}; Layers{1}; }
  EndIf
  Physical Surface(5) = Surface In BoundingBox{-0.1, -1, -1, 0.1, 2, 3};
  Physical Volume(11) = {1};
  Physical Volume(12) = {2};
EndIf
