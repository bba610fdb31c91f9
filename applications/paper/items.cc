#include "items.h"

#include <splinewave/error.h>

#include <algorithm>
#include <set>

namespace splinewave::paper {
namespace {

using Refinement = Item::Refinement;
using Regularities = Item::Regularities;

constexpr unsigned int coarsest_mesh = 8;
constexpr unsigned int usual_finest_mesh = 64;
constexpr unsigned int max_degree_in_space = 8;
/// The Schur form of one slab costs the cube of this.
constexpr unsigned int max_wave_time_coefficients = 2100;

template <typename Value>
std::vector<Value> given_or(const std::vector<Value> &given, const std::vector<Value> &published) {
  return given.empty() ? published : given;
}

std::map<unsigned int, unsigned int> degrees_up_to(unsigned int highest, unsigned int finest_mesh) {
  std::map<unsigned int, unsigned int> degrees;
  for (unsigned int degree = 2; degree <= highest; ++degree)
    degrees[degree] = finest_mesh;
  return degrees;
}

std::vector<const Item *> chosen_items(const std::vector<std::string> &names) {
  std::vector<const Item *> chosen;
  std::set<std::string> unknown(names.begin(), names.end());
  std::string known;
  for (const Item &item : all_items()) {
    known += (known.empty() ? "" : ", ") + item.name;
    if (names.empty() ? item.compute != h2_coercivity : unknown.erase(item.name) != 0)
      chosen.push_back(&item);
  }
  if (!unknown.empty())
    throw InputError('"' + *unknown.begin() + '"', "no such item; the items are " + known);
  return chosen;
}

std::set<int> regularities_of(const Item &item, int degree, const Options &options) {
  std::set<int> chosen;
  for (int regularity = 1; regularity < degree; ++regularity) {
    const auto is_given = [&](int value) {
      return std::count(options.regularities.begin(), options.regularities.end(), value) != 0;
    };
    const bool maximal = regularity == degree - 1;
    const bool published =
        item.regularities == Regularities::all ||
        (item.regularities == Regularities::c1 && regularity == 1) ||
        (item.regularities == Regularities::maximal && maximal) ||
        (item.regularities == Regularities::highest_three && regularity >= degree - 3);
    if (options.regularities.empty()
            ? published
            : is_given(regularity) || (maximal && is_given(SplineSpace::maximal)))
      chosen.insert(regularity);
  }
  return chosen;
}

/// The pairs of degree and regularity. Each value that the user gave must be in one.
std::vector<std::pair<unsigned int, int>> spaces_of(const Item &item, const Options &options) {
  std::vector<unsigned int> published;
  published.reserve(item.degrees.size());
  for (const auto &entry : item.degrees)
    published.push_back(entry.first);
  const std::vector<unsigned int> degrees = given_or(options.degrees, published);
  const auto refuse = [&](int regularity, unsigned int degree) {
    throw InputError("--regularity", std::to_string(regularity) + " needs a higher --degree than " +
                                         std::to_string(degree) + " in " + item.name);
  };
  if (!options.regularities.empty() && options.regularities.back() >= int(degrees.back()))
    refuse(options.regularities.back(), degrees.back());
  if (!options.regularities.empty() && !options.degrees.empty() &&
      options.regularities.front() >= int(degrees.front()))
    refuse(options.regularities.front(), degrees.front());

  std::vector<std::pair<unsigned int, int>> spaces;
  for (const unsigned int degree : degrees)
    for (const int regularity : regularities_of(item, degree, options))
      spaces.emplace_back(degree, regularity);
  return spaces;
}

void check_wave_case(const Item &item, const Case &point) {
  if (point.degree > max_degree_in_space)
    throw InputError("--degree", item.name + " has splines in space, whose degree is at most " +
                                     std::to_string(max_degree_in_space));
  if (const unsigned int size = point.time().size(); size > max_wave_time_coefficients)
    throw InputError("--elements", item.name + " would have " + std::to_string(size) +
                                       " time coefficients on one slab; the limit is " +
                                       std::to_string(max_wave_time_coefficients));
}

Series refined(const Item &item, Case point, const Options &options) {
  const auto published = item.degrees.find(point.degree);
  const unsigned int finest = published != item.degrees.end()       ? published->second
                              : item.refinement == Refinement::both ? usual_finest_mesh
                                                                    : item.degrees.begin()->second;
  std::vector<unsigned int> meshes;
  for (unsigned int elements = coarsest_mesh; elements <= finest; elements *= 2) {
    // Smaller steps get closer to round-off, which high degrees need to show their order.
    if (item.refinement == Refinement::until_order_shows && !meshes.empty())
      meshes.push_back(elements * 3 / 4);
    meshes.push_back(elements);
  }

  Series series{&item, {}};
  for (const unsigned int elements : given_or(options.elements, meshes)) {
    point.time_elements = item.refinement == Refinement::space ? coarsest_mesh : elements;
    if (item.refinement == Refinement::space || item.refinement == Refinement::both) {
      point.space_elements = elements;
      check_wave_case(item, point);
    }
    series.cases.push_back(point);
  }
  return series;
}

void add_series(const Item &item, const Options &options, std::vector<Series> &all) {
  std::vector<Weight> weights = {options.weight.value_or(Weight::exponential)};
  if (item.refinement == Refinement::until_order_shows && !options.weight)
    weights.push_back(Weight::none);
  const std::vector<double> given_mus = given_or(options.mus, item.mus);
  std::vector<std::optional<double>> mus(given_mus.begin(), given_mus.end());
  if (item.mus.empty())
    mus = {std::nullopt};
  for (const double final_time : given_or(options.final_times, item.final_times))
    for (const std::optional<double> &mu : mus)
      for (const auto &[degree, regularity] : spaces_of(item, options))
        for (const Weight weight : weights)
          all.push_back(
              refined(item, {degree, regularity, final_time, mu, 0, {}, weight}, options));
}

} // namespace

const std::vector<Item> &all_items() {
  // clang-format off
  static const std::vector<Item> items = {
    {"table1", "the coercivity constant in the H1 norm", h1_coercivity,
     Refinement::time, degrees_up_to(3, 1024), Regularities::maximal, {1, 3}, {10, 1e5}},
    {"remark33", "the coercivity constant in the H2 norm", h2_coercivity,
     Refinement::time, degrees_up_to(3, 256), Regularities::maximal, {1}, {10}},
    {"figure1", "errors of u'' + mu u = f, published for C1 splines", model_errors,
     Refinement::time, degrees_up_to(6, 64), Regularities::c1, {5}, {1e5}},
    {"figure2", "errors of u'' + mu u = f, published for maximal regularity", model_errors,
     Refinement::time, degrees_up_to(6, 64), Regularities::maximal, {5}, {1e5}},
    {"figure3", "errors of the projection Q_h", projection_error,
     Refinement::time, degrees_up_to(6, 64), Regularities::highest_three, {5}, {}},
    {"figure4", "errors of a wave on 8 time elements, as space is refined", wave_errors,
     Refinement::space, degrees_up_to(4, 4096), Regularities::maximal, {1}, {}},
    {"figure5", "errors of a wave, published for C1 splines in time", wave_errors,
     Refinement::both, {{3, 128}, {4, 64}}, Regularities::c1, {1}, {}},
    {"figure6", "errors of a wave, published for maximal regularity", wave_errors,
     Refinement::both, {{2, 512}, {3, 256}}, Regularities::maximal, {1}, {}},
    {"orders", "observed orders, against the conjecture on degree - regularity", oscillation_errors,
     Refinement::until_order_shows, degrees_up_to(8, 256), Regularities::all, {5}, {10}}};
  // clang-format on
  return items;
}

std::vector<Series> plan(const Options &options) {
  std::vector<Series> all;
  bool mu_is_used = false;
  for (const Item *item : chosen_items(options.items)) {
    if (item->refinement == Refinement::until_order_shows && options.elements.size() == 1)
      throw InputError("--elements", "the item orders needs at least two meshes");
    mu_is_used |= !item->mus.empty();
    add_series(*item, options, all);
  }
  if (!options.mus.empty() && !mu_is_used)
    throw InputError("--mu", "it plays no part in figures 3 to 6");
  return all;
}

} // namespace splinewave::paper
