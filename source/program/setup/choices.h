#pragma once

#include "program/setup/even_box.h"

namespace splinewave::internal {

/**
 * Chooses what must be known before the model is built, as overrides for with_choices(). An entry
 * that the user has set stays.
 *
 * The band of a Q runs from 1/25 to 6/5 of the data's highest frequency. With an Accuracy, the
 * ErrorModel gives the time elements, and for each degree in space the crossing time. The Survey
 * tells how many cells each of those needs, and the cheapest degree wins. All calls are collective.
 */
class Chooser {
public:
  /// `parameters` must outlive this object.
  Chooser(const Parameters &parameters, MPI_Comm communicator);

  /// For a run that aims at an error. Without an Accuracy, the aim has no effect.
  std::vector<std::string> choose(double aim) const;
  /// Whether such a run is likely to fit into the memory.
  bool fits(double aim) const;

  /// That of the survey, if there was one.
  std::optional<Bandwidth> bandwidth;
  /// Whether a layer that the user has left open is to be a matched one.
  bool prefers_matched_layer = true;

private:
  struct InSpace {
    unsigned int degree;
    double crossing_time;
    double unknowns;
    double cost;
  };

  ErrorModel model() const;
  InSpace cheapest_space(const ErrorBudget &budget) const;
  void choose_space(const ErrorBudget &budget, std::vector<std::string> &choices) const;
  void choose_time(const ErrorBudget &budget, std::vector<std::string> &choices) const;
  void offer(std::vector<std::string> &choices, const std::string &entry,
             const std::string &value) const;

  const Parameters &parameters;
  std::unique_ptr<Survey> survey;
  std::optional<EvenBox> box;
  double memory_bytes = 0;
};

} // namespace splinewave::internal
