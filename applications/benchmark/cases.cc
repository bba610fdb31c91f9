#include "cases.h"

#include <cmath>

namespace splinewave::benchmark {
namespace {

using Scheme = Baseline::Scheme;

Problem pulse(unsigned int dimension, double width) {
  return {Problem::Kind::pulse, dimension, width, dimension == 2 ? 1 : 0.5};
}

SolverSettings projection(double tolerance, unsigned int elements_per_slab = SolverSettings::all) {
  SolverSettings settings;
  settings.preconditioner = Preconditioner::projection;
  settings.elements_per_slab = elements_per_slab;
  settings.tolerance = tolerance;
  return settings;
}

} // namespace

std::vector<Comparison> accuracy_comparisons() {
  return {{"2d-1e-3",
           {pulse(2, 0.014), 1e-3, {{8, 29}, 8, 120, projection(5e-5, 6)}},
           {Scheme::stock_leapfrog, {8, 29}, 6950},
           {Scheme::own_leapfrog, {8, 29}, 6950},
           {Scheme::crank_nicolson, {12, 18}, 12750, 1e-3}},
          {"3d-1e-3",
           {pulse(3, 0.045), 1e-3, {{7, 10}, 6, 24, projection(1e-2)}},
           {Scheme::stock_leapfrog, {7, 10}, 700},
           {Scheme::own_leapfrog, {7, 10}, 700},
           {Scheme::crank_nicolson, {10, 6}, 1150, 1e-3}},
          {"2d-1e-6",
           {pulse(2, 0.055), 1e-6, {{8, 15}, 8, 60, projection(1e-6, 6)}},
           {Scheme::stock_leapfrog, {12, 9}, 32850},
           {Scheme::own_leapfrog, {8, 15}, 31750},
           {Scheme::crank_nicolson, {12, 9}, 42800, 1e-7}},
          {"3d-1e-6",
           {pulse(3, 0.1), 1e-6, {{7, 10}, 8, 17, projection(1e-5)}},
           {Scheme::stock_leapfrog, {12, 5}, 6500},
           {Scheme::own_leapfrog, {7, 10}, 7250},
           {Scheme::crank_nicolson, {12, 5}, 9100, 1e-8, 0.1}}};
}

Comparison sliver_comparison() {
  const Mesh mesh = {6, 10, Mesh::Shape::sliver};
  return {"2d-1e-3",
          {pulse(2, 0.06), 1e-3, {mesh, 6, 35, projection(1e-2)}},
          {Scheme::stock_leapfrog, {4, 16, Mesh::Shape::sliver}, 67700},
          {Scheme::own_leapfrog, mesh, 76750},
          {Scheme::crank_nicolson, mesh, 1300}};
}

Task moving_source_task(unsigned int cells, unsigned int slabs) {
  constexpr double time_step = 1. / 32;
  SolverSettings settings;
  settings.preconditioner = Preconditioner::multigrid;
  settings.elements_per_slab = 4;
  const unsigned int elements = slabs * settings.elements_per_slab;
  return {{Problem::Kind::moving_source, 3, 0.08, elements * time_step},
          1e-2,
          {{4, cells}, 5, elements, settings, false}};
}

Task large_pulse_task(unsigned int cells, double final_time) {
  constexpr double time_step = 1. / 32;
  const unsigned int elements = std::lround(final_time / time_step);
  return {{Problem::Kind::pulse, 3, 0.1, final_time}, 1e-2, {{4, cells}, 5, elements}};
}

} // namespace splinewave::benchmark
