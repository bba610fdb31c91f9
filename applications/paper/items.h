#pragma once

#include "experiments.h"
#include "options.h"

#include <map>

namespace splinewave::paper {

/// A table or a figure, with the settings of the paper.
struct Item {
  enum class Regularities { c1, maximal, highest_three, all };
  enum class Refinement { time, space, both, until_order_shows };

  std::string name;
  std::string title;
  Values (*compute)(const Case &);
  Refinement refinement;
  /// For each degree, the finest mesh. The meshes double from 8 elements.
  std::map<unsigned int, unsigned int> degrees;
  Regularities regularities;
  std::vector<double> final_times;
  /// Empty if mu plays no part.
  std::vector<double> mus;
};

const std::vector<Item> &all_items();

/// Cases that differ only in their meshes: one curve of a figure.
struct Series {
  const Item *item;
  std::vector<Case> cases;
};

/// All that the options ask for. Throws an InputError if they do not fit the items.
std::vector<Series> plan(const Options &options);

} // namespace splinewave::paper
