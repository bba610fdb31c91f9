add_subdirectory(kernel)
splinewave_objects(
  space
  PLAIN absorbing_layer.cc
        block.cc
        box_tree.cc
        collective.cc
        conjugate_gradients.cc
        layout.cc
        mixed_product.cc
        operator.cc
        part.cc
        row_schedule.cc
        sparse_rows.cc
        spatial_operator.cc
        spline_grid.cc
        tensor_basis.cc
        tensor_part.cc
  DEAL_II assembled_operator.cc
          boundary.cc
          cell_geometry.cc
          cell_matrices.cc
          discretization.cc
          elliptic_projection.cc
          lower_degree.cc
          numbering.cc
          point_weights.cc
          sampling.cc)
