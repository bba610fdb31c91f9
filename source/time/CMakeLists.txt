splinewave_objects(
  time
  PLAIN band_matrix.cc spline_space.cc time_forms.cc
  EIGEN quadrature.cc)
