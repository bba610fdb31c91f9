"""Writes block-hexahedra.vtk again in the encodings of VTK's own writers, and of meshio's."""
import meshio
import vtk

reader = vtk.vtkUnstructuredGridReader()
reader.SetFileName("block-hexahedra.vtk")
reader.Update()
grid = reader.GetOutput()
# Both make the writers add metadata.
grid.GetPoints().GetData().GetRange(-1)
grid.GetPoints().GetData().SetComponentName(0, "east")
title = vtk.vtkStringArray()
title.SetName("title")
title.InsertNextValue("a block")
grid.GetFieldData().AddArray(title)


def write(writer, name, *options):
    writer.SetFileName("block-" + name)
    writer.SetInputData(grid)
    for option in options:
        getattr(writer, option)()
    writer.Write()


write(vtk.vtkUnstructuredGridWriter(), "51.vtk")
write(vtk.vtkUnstructuredGridWriter(), "51-binary.vtk", "SetFileTypeToBinary")
for name, *options in (
        ("text", "SetDataModeToAscii"),
        ("inline", "SetDataModeToBinary", "SetCompressorTypeToNone", "SetByteOrderToBigEndian"),
        ("zlib", "SetHeaderTypeToUInt64"),
        ("raw", "EncodeAppendedDataOff", "SetCompressorTypeToNone"),
        ("lz4", "EncodeAppendedDataOff", "SetCompressorTypeToLZ4"),
        ("lzma", "SetDataModeToBinary", "SetCompressorTypeToLZMA")):
    writer = vtk.vtkXMLUnstructuredGridWriter()
    writer.SetBlockSize(256)
    write(writer, name + ".vtu", *options)
meshio.read("block-tetrahedra.mesh").write("block-tetrahedra.meshb")
