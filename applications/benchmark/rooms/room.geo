// The room of `splinewave-benchmark room`, in metres. To make the meshes again:
//
//   gmsh -3 room.geo -setnumber detail 1 -o with_detail.msh
//   gmsh -3 room.geo -setnumber detail 0 -o plain.msh

SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 4, 3, 2.5};
// A cube of air with an edge of 4 mm, which the mesh must follow.
If (detail)
  Box(2) = {2.9, 2.1, 0.8, 0.004, 0.004, 0.004};
  BooleanFragments{Volume{1, 2}; Delete;}{}
EndIf
Physical Volume("air") = Volume{:};
Mesh.MeshSizeMin = 0.004;
Mesh.MeshSizeMax = 0.7;
Mesh.MeshSizeFromPoints = 0;
