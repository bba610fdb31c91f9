splinewave_objects(
  mesh
  PLAIN cell_shapes.cc checked_mesh.cc coarse_mesh.cc generator_call.cc generator_table.cc
        gmsh_reader.cc gmsh_scanner.cc isolated_reading.cc labels.cc mesh_format.cc mesh_groups.cc
        mesh_limits.cc
  DEAL_II curved_mapping.cc grid_in.cc mesh.cc serial_mesh.cc)
