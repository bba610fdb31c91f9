#include "program/setup/attempts.h"

#include "base/message.h"
#include "io/text/text_tools.h"

#include <splinewave/error.h>

#include <algorithm>
#include <cmath>

namespace splinewave::internal {
namespace {

constexpr unsigned int most_attempts = 8;
/// A run of fewer processor seconds is always worth a try.
constexpr double trifle = 2;
/// The Accuracy is out of reach if it would cost more than this many times the last run, and more
/// than so many seconds.
constexpr double most_growth = 100;
constexpr double most_seconds = 120;

const char *const lack_of_memory = "a finer run does not fit into the memory; use more machines";

} // namespace

Attempts::Attempts(const Parameters &parameters, MPI_Comm communicator, Console &console)
    : parameters(parameters), communicator(communicator), console(console) {}

Chooser &Attempts::chooser() {
  if (!known_chooser)
    known_chooser.emplace(parameters, communicator);
  return *known_chooser;
}

std::unique_ptr<Simulation> Attempts::make(const Attempt &attempt) {
  while (true) {
    try {
      return std::make_unique<Simulation>(with_choices(parameters, chooser().choose(attempt.aim)),
                                          communicator, console, attempt, chooser().bandwidth);
    } catch (const InputError &error) {
      const bool may_be_of_layer = error.entry() == "Boundary/Layer" ||
                                   error.entry() == "Boundary/Absorbing layer" ||
                                   error.entry() == "Time/Formulation";
      if (!may_be_of_layer || parameters.fixes("Boundary/Layer") ||
          !std::exchange(chooser().prefers_matched_layer, false))
        throw;
    }
  }
}

std::unique_ptr<Simulation> Attempts::first() {
  Attempt attempt;
  attempt.aim = ErrorBudget::first_aim(parameters.accuracy);
  for (;; attempt.aim *= 2, attempt.short_of_memory = true) {
    const bool may_aim_lower =
        parameters.accuracy > 0 && attempt.aim < 0.1 && !parameters.fixes("Mesh/Crossing time");
    if (may_aim_lower && !chooser().fits(attempt.aim))
      continue;
    try {
      std::unique_ptr<Simulation> simulation = make(attempt);
      if (const auto fixed = parameters.fixed_entries(); !fixed.empty())
        console.notice("Accuracy: it cannot choose " + joined(fixed, ", ") +
                       ", which the file sets");
      if (attempt.short_of_memory)
        console.warning(
            message("Accuracy: a run for it does not fit into the memory, so this one aims at ",
                    rounded(attempt.aim)));
      return simulation;
    } catch (const InputError &error) {
      if (!may_aim_lower || std::string(error.cause()).find("of memory") == std::string::npos)
        throw;
    }
  }
}

/// The time mesh and the slabs shape the solution, so `auto` must not choose them anew.
std::unique_ptr<Simulation> Attempts::repeat(const CheckpointHeader &header) {
  Parameters chosen = with_choices(parameters, header.choices);
  chosen.mesh.in_parts = header.mesh_in_parts;
  chosen.time.elements = header.elements;
  chosen.time.graded_elements = header.graded_elements;
  chosen.time.elements_per_slab = header.elements_per_slab;
  return std::make_unique<Simulation>(std::move(chosen), communicator, console, header.attempt);
}

std::string Attempts::why_it_stalls() const {
  const std::vector<std::string> fixed = parameters.fixed_entries();
  const std::string rough =
      "the data, the medium or the boundary are not smooth, or no wave has reached the receivers";
  return fixed.empty()
             ? "finer runs gain too little: " + rough
             : "the file fixes " + joined(fixed, ", ") + "; leave that open, unless " + rough;
}

std::unique_ptr<Simulation> Attempts::finer_than(const Simulation &last, double estimate) {
  const Attempt &before = last.attempt;
  const double cost = last.solver().plan().seconds;
  const double missing = estimate / parameters.accuracy;
  const auto give_up = [&](const std::string &reason) {
    console.warning(message("Accuracy: ", parameters.accuracy,
                            " cannot be reached, and the estimated error is ", rounded(estimate),
                            ": ", reason));
    return nullptr;
  };
  double power = 1;
  if (before.number > 1) {
    const double gain = std::log(before.last_estimate / estimate);
    const double growth = std::max(0.1, std::log(cost / before.last_cost));
    const double needed = gain > 0 ? cost * std::pow(missing, growth / gain) : HUGE_VAL;
    if (before.number == most_attempts ||
        (10 * cost > trifle && needed > std::max(most_growth * cost, most_seconds)))
      return give_up(why_it_stalls());
    power = std::clamp(gain / std::log(before.last_aim / before.aim), 0.2, 1.);
  }
  const double aim = before.aim * std::max(before.number == 1 && 10 * cost > trifle ? 1e-2 : 1e-4,
                                           std::pow(0.4 / missing, 1 / power));
  if (before.short_of_memory || !chooser().fits(aim))
    return give_up(lack_of_memory);
  try {
    if (chooser().choose(aim) == last.parameters.choices)
      return give_up(why_it_stalls());
    return make({before.number + 1, aim, before.aim, estimate, cost});
  } catch (const InputError &error) {
    return give_up(std::string("a finer run is refused: ") + error.what());
  }
}

} // namespace splinewave::internal
