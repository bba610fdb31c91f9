#include "space/boundary/matched_layer.h"

#include <splinewave/error.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

namespace splinewave::internal {

namespace {

/// The power of the depth in the profile.
constexpr double layer_grading = 1.5;

/// The shares of its width by which a cell may stick out of the layer, and miss a plane.
constexpr double overhang = 0.1;
constexpr double plane_tolerance = 1e-4;

/// The term of a level above zero.
constexpr unsigned int term_of_level(unsigned int level) {
  return MatchedLayer::term_of_power(-2) + level;
}

} // namespace

std::string side_text(const Box &box, unsigned int side) {
  return message("xyz"[side / 2], " = ", (side % 2 == 0 ? box.low : box.high)[side / 2]);
}

MatchedLayer::MatchedLayer(const Box &bounds, unsigned int dimension, double thickness,
                           double strength, const std::vector<Span> &spans, bool kinks)
    : bounds(bounds), dimension(dimension), stepped(kinks), layer_integral(strength / 2),
      layer_peak(layer_integral * (layer_grading + 1)) {
  if (!(strength >= 1 && strength <= 100))
    throw InputError("Boundary/Layer strength", message(strength, " is not from 1 to 100"));
  for (const Span &span : spans) {
    if (sides.empty() || sides.back().number != span.side)
      sides.push_back({span.side, thickness, 0, {}});
    sides.back().steps.push_back({span.from, span.to, span.widest_cell, span.speed});
    sides.back().speed = std::max(sides.back().speed, span.speed_inside);
  }
  check_interior();
  for (Side &side : sides)
    stepped = stepped && keep_whole_steps(side);
  if (stepped)
    share_levels();
  else
    spread_levels();
}

auto MatchedLayer::span_of_cell(const Box &bounds, unsigned int side, const Box &cell, double speed,
                                double thickness) -> Span {
  const double low = distance_from_side(bounds, side, cell.low),
               high = distance_from_side(bounds, side, cell.high);
  const double from = std::min(low, high), to = std::max(low, high), width = to - from;
  if (from < plane_tolerance * width && to > thickness + overhang * width)
    throw InputError("Boundary/Absorbing layer",
                     message(thickness, " is thinner than a cell of ", width, " at the side ",
                             side_text(bounds, side),
                             "; make a matched layer three cells thick or more"));
  return {side, from, to, width, speed, from + plane_tolerance * width < thickness ? speed : 0};
}

void MatchedLayer::join(std::vector<Span> &spans) {
  std::sort(spans.begin(), spans.end(), [](const Span &a, const Span &b) {
    return std::tie(a.side, a.from, a.to) < std::tie(b.side, b.from, b.to);
  });
  std::vector<Span> joined;
  for (const Span &span : spans) {
    if (joined.empty() || joined.back().side != span.side ||
        span.from + plane_tolerance * span.widest_cell >= joined.back().to)
      joined.push_back(span);
    for (double Span::*const field :
         {&Span::to, &Span::widest_cell, &Span::speed, &Span::speed_inside})
      joined.back().*field = std::max(joined.back().*field, span.*field);
  }
  spans = std::move(joined);
}

bool MatchedLayer::keep_whole_steps(Side &side) {
  const auto rest = std::find_if(side.steps.begin(), side.steps.end(), [&](const Step &step) {
    const double width = step.to - step.from;
    return step.widest_cell < 0.99 * width || step.to > side.thickness + overhang * width;
  });
  const double room = rest == side.steps.end() ? side.thickness : rest->widest_cell;
  side.steps.erase(rest, side.steps.end());
  const double unused = side.thickness - (side.steps.empty() ? 0 : side.steps.back().to);
  return unused < std::min(room, side.thickness / 2);
}

void MatchedLayer::check_interior() const {
  Position taken = {};
  for (const Side &side : sides) {
    const unsigned int d = side.number / 2;
    const double extent = bounds.high[d] - bounds.low[d];
    taken[d] += side.thickness;
    if (taken[d] >= (1 - 1e-9) * extent)
      throw InputError("Boundary/Absorbing layer",
                       message("layers of ", side.thickness, " leave no interior along ", "xyz"[d],
                               ", where the mesh measures ", extent,
                               "; they lie inside the mesh, so enlarge it or make them thinner"));
  }
}

void MatchedLayer::share_levels() {
  std::vector<std::pair<double, Step *>> means;
  double unit = std::numeric_limits<double>::infinity();
  for (Side &side : sides) {
    side.thickness = side.steps.back().to;
    side.speed = 0;
    for (const Step &step : side.steps)
      side.speed = std::max(side.speed, step.speed);
    unit = std::min(unit, side.speed / side.thickness);
    const auto integral = [&](double distance) {
      return layer_integral * side.speed *
             std::pow(1 - distance / side.thickness, layer_grading + 1);
    };
    for (Step &step : side.steps)
      means.emplace_back((integral(step.from) - integral(step.to)) / (step.to - step.from), &step);
  }
  check_interior();
  std::stable_sort(means.begin(), means.end(),
                   [](const auto &a, const auto &b) { return a.first < b.first; });
  for (auto mean = means.begin(); mean != means.end();) {
    const double limit = 1.25 * mean->first + unit / 2;
    double integral = 0;
    double width = 0;
    for (; mean != means.end() && mean->first <= limit; ++mean) {
      Step &step = *mean->second;
      step.level = levels.size();
      integral += mean->first * (step.to - step.from);
      width += step.to - step.from;
    }
    // The fractions of a much smaller level would cancel to few digits.
    levels.push_back(std::max(integral / width, unit / 10));
  }
}

void MatchedLayer::spread_levels() {
  const auto [slowest, fastest] = std::minmax_element(
      sides.begin(), sides.end(), [](const Side &a, const Side &b) { return a.speed < b.speed; });
  constexpr double count = 16;
  constexpr double growth = 2.2;
  const double peak = layer_peak / slowest->thickness;
  while (levels.back() < (1 - 1e-3) * peak * fastest->speed)
    levels.push_back(peak * slowest->speed * std::expm1(growth * levels.size() / count) /
                     std::expm1(growth));
}

std::vector<Law> MatchedLayer::laws() const {
  std::vector<Law> all = {damping_law, {0}, {-1}, {-2}};
  for (std::size_t level = 1; level < levels.size(); ++level)
    all.push_back({-1, levels[level]});
  return all;
}

double MatchedLayer::thickness() const {
  double least = std::numeric_limits<double>::infinity();
  for (const Side &side : sides)
    least = std::min(least, side.thickness);
  return least;
}

double MatchedLayer::cells_across() const {
  double least = std::numeric_limits<double>::infinity();
  for (const Side &side : sides) {
    double count = 0;
    for (const Step &step : side.steps)
      count += std::max(0., std::min(step.to, side.thickness) - step.from) / step.widest_cell;
    least = std::min(least, count);
  }
  return least;
}

bool MatchedLayer::reaches(const Position &x, double radius) const {
  return std::any_of(sides.begin(), sides.end(), [&](const Side &side) {
    return distance_from_side(bounds, side.number, x) < side.thickness + radius;
  });
}

MatchedLayer::Rate MatchedLayer::rate(const Side &side, double distance) const {
  if (stepped) {
    const auto step = std::partition_point(side.steps.begin(), side.steps.end(),
                                           [&](const Step &one) { return one.to < distance; });
    return {levels[step->level], step->level, 0};
  }
  const double sigma =
      std::min(levels.back(), layer_peak * side.speed / side.thickness *
                                  std::pow(1 - distance / side.thickness, layer_grading));
  const unsigned int level =
      std::upper_bound(levels.begin(), levels.end() - 1, sigma) - levels.begin() - 1;
  return {sigma, level, (sigma - levels[level]) / (levels[level + 1] - levels[level])};
}

auto MatchedLayer::rates_at(const Position &x, const Position &centre) const
    -> std::array<Rate, 3> {
  std::array<Rate, 3> rates;
  for (const Side &side : sides)
    if (const double distance = distance_from_side(bounds, side.number, stepped ? centre : x);
        distance < side.thickness)
      rates[side.number / 2] = rate(side, distance);
  return rates;
}

Position MatchedLayer::stretching(const Position &x, const Position &centre) const {
  const std::array<Rate, 3> rates = rates_at(x, centre);
  return {rates[0].sigma, rates[1].sigma, rates[2].sigma};
}

double MatchedLayer::expand(const Position &x, const Position &centre, double sigma,
                            std::vector<Fraction> &fractions) const {
  const std::array<Rate, 3> rates = rates_at(x, centre);
  const auto add = [&](unsigned int term, unsigned int axis, double factor) {
    if (factor != 0)
      fractions.push_back({term, axis, factor});
  };
  // The factors of s^2, s, 1, 1/s and 1/s^2.
  std::array<double, 5> mass = {1, sigma};
  for (const Rate &along : rates)
    for (unsigned int i = 4; i > 0; --i)
      mass[i] += along.sigma * mass[i - 1];
  for (int power = 0; power >= -2; --power)
    add(term_of_power(power), of_mass, mass[2 - power]);

  for (unsigned int d = 0; d < dimension; ++d) {
    const double a = rates[(d + 1) % 3].sigma;
    const double b = rates[(d + 2) % 3].sigma;
    const auto add_level = [&](unsigned int level, double share) {
      if (level == 0) {
        add(term_of_power(-1), d, share * (a + b));
        add(term_of_power(-2), d, share * a * b);
      } else if (share > 0) {
        const double r = levels[level];
        add(term_of_power(-1), d, share * a * b / r);
        add(term_of_level(level), d, -share * (r - a) * (r - b) / r);
      }
    };
    add_level(rates[d].level, 1 - rates[d].share);
    add_level(rates[d].level + 1, rates[d].share);
  }
  return rates[0].sigma + rates[1].sigma + rates[2].sigma;
}

} // namespace splinewave::internal
