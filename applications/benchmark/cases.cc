#include "cases.h"

#include <cmath>

namespace splinewave::benchmark {
namespace {

using Scheme = Baseline::Scheme;

Problem pulse(unsigned int dimension, double width) {
  return {Problem::Kind::pulse, dimension, width, dimension == 2 ? 1 : 0.5};
}

SolverSettings sweep(double tolerance, unsigned int elements_per_slab) {
  SolverSettings settings = {Preconditioner::sweep, elements_per_slab};
  settings.tolerance = tolerance;
  settings.formulation = Formulation::first_order;
  return settings;
}

Baseline in_single_precision(Baseline baseline) {
  baseline.single_precision = true;
  return baseline;
}

} // namespace

std::vector<std::pair<std::string, Task>> shot_tasks() {
  const Problem shot_2d = {Problem::Kind::shot, 2, 1. / 32, 1.5};
  const Problem shot_3d = {Problem::Kind::shot, 3, 1. / 8, 1.5};
  return {
      {"2d-shot", {shot_2d, 1e-3, {{4, 96}, 6, 380, sweep(1e-2, 19)}}},
      {"3d-shot", {shot_3d, 1e-3, {{4, 24}, 8, 85, sweep(1e-2, 17)}}},
      {"3d-thin", {shot_3d, 1e-3, {{4, 24, Mesh::Shape::sliver, 100}, 8, 85, sweep(1e-2, 17)}}}};
}

std::vector<std::pair<std::string, Task>> room_tasks() {
  const auto task = [](Mesh::Shape shape) {
    return Task{
        {Problem::Kind::room, 3, 1. / 120, 0.05}, 1e-2, {{3, 0, shape}, 6, 42, sweep(3e-2, 42)}};
  };
  return {{"3d-1e-2", task(Mesh::Shape::room_with_detail)},
          {"3d-1e-2-plain", task(Mesh::Shape::room)}};
}

std::vector<Comparison> accuracy_comparisons() {
  return {{"2d-1e-3",
           {pulse(2, 0.014), 1e-3, {{8, 29}, 8, 150, sweep(2e-2, 25)}},
           {Scheme::stock_leapfrog, {8, 29}, 6950},
           in_single_precision({Scheme::own_leapfrog, {8, 29}, 6950}),
           in_single_precision({Scheme::fourth_order, {8, 30}, 600}),
           {Scheme::crank_nicolson, {12, 18}, 12750, 1e-3}},
          {"3d-1e-3",
           {pulse(3, 0.045), 1e-3, {{7, 10}, 8, 25, sweep(2e-2, 25)}},
           {Scheme::stock_leapfrog, {7, 10}, 700},
           in_single_precision({Scheme::own_leapfrog, {7, 10}, 700}),
           in_single_precision({Scheme::fourth_order, {7, 10}, 100}),
           {Scheme::crank_nicolson, {10, 6}, 1150, 1e-3}},
          {"2d-1e-6",
           {pulse(2, 0.055), 1e-6, {{7, 16}, 10, 69, sweep(9e-5, 23)}},
           {Scheme::stock_leapfrog, {12, 9}, 32850},
           {Scheme::own_leapfrog, {8, 15}, 31750},
           {Scheme::fourth_order, {8, 15}, 600},
           {Scheme::crank_nicolson, {12, 9}, 42800, 1e-7}},
          {"3d-1e-6",
           {pulse(3, 0.1), 1e-6, {{7, 10}, 8, 17, sweep(9e-5, 17)}},
           {Scheme::stock_leapfrog, {12, 5}, 6500},
           {Scheme::own_leapfrog, {7, 10}, 7250},
           {Scheme::fourth_order, {7, 10}, 150},
           {Scheme::crank_nicolson, {12, 5}, 9100, 1e-8, 0.1}}};
}

Comparison sliver_comparison() {
  const Mesh mesh = {6, 10, Mesh::Shape::sliver};
  return {"2d-1e-3",
          {pulse(2, 0.06), 1e-3, {mesh, 6, 38, sweep(2e-2, 19)}},
          {Scheme::stock_leapfrog, {4, 16, Mesh::Shape::sliver}, 67700},
          {Scheme::own_leapfrog, mesh, 76750},
          {Scheme::fourth_order, mesh, 44350},
          {Scheme::crank_nicolson, mesh, 1300},
          in_single_precision({Scheme::locally_implicit, mesh, 950})};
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

Task swept_pulse_task() {
  return {pulse(3, 0.045), 1e-3, {{4, 32}, 8, 25, sweep(2e-2, 25)}};
}

Task large_pulse_task(unsigned int cells, double final_time) {
  constexpr double time_step = 1. / 32;
  const unsigned int elements = std::lround(final_time / time_step);
  return {{Problem::Kind::pulse, 3, 0.1, final_time}, 1e-2, {{4, cells}, 5, elements}};
}

} // namespace splinewave::benchmark
