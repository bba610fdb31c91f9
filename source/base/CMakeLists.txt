splinewave_objects(
  base
  PLAIN box_tree.cc
        collective.cc
        error.cc
        machine_memory.cc
        mail.cc
  EIGEN bounded_least_squares.cc dense.cc)
