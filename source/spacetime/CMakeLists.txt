splinewave_objects(
  spacetime
  PLAIN kronecker_operator.cc lifting.cc operands.cc right_hand_side.cc slab.cc slab_state.cc
        traces.cc
  EIGEN cell_norms.cc
  DEAL_II norms.cc solution.cc wave_data.cc)
