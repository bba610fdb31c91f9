// The interval (0, 3), with one line that runs backwards.
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {3, 0, 0};
Line(1) = {1, 2}; Line(2) = {3, 2};
Transfinite Curve{:} = 3;
Physical Point("tip", 5) = {3};
Physical Curve("steel", 1) = {1, 2};
