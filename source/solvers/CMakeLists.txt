splinewave_objects(
  solvers
  PLAIN aggregation.cc
        belos_vector.cc
        factorization.cc
        gmres.cc
        low_rank.cc
        pencil.cc
        plan.cc
        residual_check.cc
        slab_solver.cc
        smoother.cc
        solver.cc
        v_cycle.cc
  EIGEN assembly.cc
        cell_inverses.cc
        cost_model.cc
        dense.cc
        lanczos.cc
        least_residual.cc
        multigrid.cc
        projection.cc
        schur.cc
        unresolved_share.cc
  DEAL_II solve.cc)
