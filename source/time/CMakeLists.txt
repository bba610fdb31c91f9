splinewave_objects(
  time
  PLAIN band_matrix.cc coercivity.cc model_problem.cc projections.cc spline_space.cc time_forms.cc
        time_matrices.cc weight_operator.cc
  EIGEN passive_fit.cc quadrature.cc)
