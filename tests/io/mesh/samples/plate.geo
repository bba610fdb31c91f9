// The rectangle (0, 2) x (0, 1) in two halves, of which the right one is inverted.
// The bottom and the top of the right half are in no group.
DefineConstant[recombined = 0];
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {2, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};
Transfinite Curve{:} = 3;
Transfinite Surface{:};
Periodic Curve{3} = {-6};
If (recombined)
  Recombine Surface{1};
EndIf
Physical Point("microphone", 9) = {2};
Physical Curve("left end", 1) = {6};
Physical Curve("ends", 2) = {6, -3};
Physical Curve("interface", 3) = {7};
Physical Curve("walls", 2000000000) = {1, 5};
Physical Surface("air", 11) = {1};
Physical Surface("water", 12) = {2};
Physical Surface("fluid", 10) = {1, 2};
