// The unit disc, or a cylinder over it, with eight equal edges on the circle.
DefineConstant[recombined = 0, incomplete = 0, height = 0, layers = 0];
Mesh.SecondOrderIncomplete = incomplete;
Mesh.MeshSizeMin = 1;
Point(1) = {0, 0, 0};
Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0}; Point(4) = {-1, 0, 0}; Point(5) = {0, -1, 0};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {4, 1, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{:} = 3;
If (recombined)
  Recombine Surface{1};
EndIf
If (height == 0)
  Physical Curve("rim", 1) = {1:4};
  Physical Surface("inside", 2) = {1};
Else
  If (layers)
    parts[] = Extrude {0, 0, height} { Surface{1}; Layers{layers}; Recombine; };
  Else
    parts[] = Extrude {0, 0, height} { Surface{1}; };
    Transfinite Curve{Boundary{Surface{parts[0]};}} = 3;
  EndIf
  Physical Surface("lid", 1) = {parts[0]};
  Physical Volume("inside", 2) = {parts[1]};
EndIf
