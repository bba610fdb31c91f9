splinewave_objects(
  space
  PLAIN spline_grid.cc
        boundary/absorbing_layer.cc
        boundary/impedance.cc
        boundary/matched_layer.cc
  EIGEN constant_q.cc
        boundary/diffuse_absorption.cc
  DEAL_II cell_geometry.cc
          cell_inverse.cc
          cell_matrices.cc
          cell_medium.cc
          cell_summands.cc
          discretization.cc
          elliptic_projection.cc
          fine_rule.cc
          lower_degree.cc
          numbering.cc
          point_search.cc
          point_terms.cc
          point_weights.cc
          sampling.cc
          boundary/boundary.cc
          boundary/face_points.cc
          boundary/layer_survey.cc
          boundary/walls.cc
          derivative/correlations.cc
          derivative/pull_back.cc)
