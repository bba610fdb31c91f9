// The box (0, 1) x (0, 1) x (0, 2): hexahedra below, tetrahedra above, and pyramids between.
Point(1) = {0, 0, 0};
edge[] = Extrude {1, 0, 0} { Point{1}; Layers{2}; };
base[] = Extrude {0, 1, 0} { Curve{edge[1]}; Layers{2}; Recombine; };
below[] = Extrude {0, 0, 1} { Surface{base[1]}; Layers{1}; Recombine; };
above[] = Extrude {0, 0, 1} { Surface{below[0]}; };
Mesh.MeshSizeMin = 1;
Physical Surface("floor", 1) = {base[1]};
Physical Volume("inside", 2) = {below[1], above[1]};
