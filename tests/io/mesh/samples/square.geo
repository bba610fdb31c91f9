// The square (0, 2) x (0, 2) in four quadrilaterals.
Point(1) = {0, 0, 0};
edge[] = Extrude {2, 0, 0} { Point{1}; Layers{2}; };
base[] = Extrude {0, 2, 0} { Curve{edge[1]}; Layers{2}; Recombine; };
Physical Surface(1) = {base[1]};
