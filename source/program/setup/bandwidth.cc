#include "program/setup/bandwidth.h"

#include "program/setup/spectrum.h"

#include <splinewave/error.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace splinewave::internal {
namespace {

/// The fractional parts of n times these fill four dimensions evenly: x, y, z and t.
constexpr std::array<double, 4> strides = {0.8566748838545029, 0.7338918566271260,
                                           0.6287067210378087, 0.5385972572236101};
constexpr unsigned int probes = 20'000;
constexpr std::size_t most_signals = 32;
constexpr std::size_t most_points = 8;

enum class Region { volume, boundary };

/// The bounding box reaches beyond the mesh, where a formula need not be defined.
double value_or_zero(const Formula &formula, const Position &point, double time) {
  try {
    return formula(point, time);
  } catch (const InputError &) {
    return 0;
  }
}

/// Where and when a source is strongest.
struct Peak {
  Position point;
  double time;
};

bool starts_abruptly(const Formula &formula, const Peak &peak) {
  return std::abs(value_or_zero(formula, peak.point, 0)) >
         0.05 * std::abs(value_or_zero(formula, peak.point, peak.time));
}

/// Whether a difference of order `degree` + 1 across (0, length) vanishes.
bool looks_polynomial(const TimeFunction &signal, double length, unsigned int degree) {
  double difference = 0;
  double size = 0;
  double weight = 1;
  for (unsigned int i = 0; i <= degree + 1; ++i) {
    const double term = weight * signal(length * (i + strides[0]) / (degree + 2));
    difference += term;
    size += std::abs(term);
    weight *= -(degree + 1. - i) / (i + 1);
  }
  return std::abs(difference) <= 1e-13 * size;
}

void raise(Bandwidth::Edge &edge, double frequency, const std::string &entry) {
  if (frequency > edge.frequency)
    edge = {frequency, entry, edge.spectrum};
}

/// Keeps the highest frequency of all that is added to it. data_bandwidth() has the steps.
class BandwidthSearch {
public:
  BandwidthSearch(const Parameters &parameters, const Surroundings &surroundings)
      : around(surroundings), dimension(parameters.dimension),
        final_time(parameters.time.final_time), time_degree(parameters.time.degree),
        time_samples(parameters.time.elements == TimeSection::automatic
                         ? 1U << 16
                         : std::max(1U << 12, 4 * parameters.time.elements)) {}

  const Bandwidth &result() const { return highest; }

  void add_signal(const TimeFunction &signal, const std::string &entry) {
    const auto [frequency, spectrum] = frequencies_of(signal, final_time, time_samples);
    // The splines hold a polynomial exactly. Only a slow signal can be told for one by few values.
    if (frequency * final_time <= 8 && looks_polynomial(signal, final_time, time_degree))
      return;
    raise(highest.in_space, frequency, entry);
    raise(highest.in_time, frequency, entry);
    highest.in_space.spectrum.include(spectrum);
    highest.in_time.spectrum.include(spectrum);
  }

  void add_course_in_time(const Formula &formula, Region region) {
    if (!formula.uses(Variable::t))
      return;
    for (const Position &point : strong_points(formula, region, final_time))
      add_signal([&](double t) { return value_or_zero(formula, point, t); }, formula.entry());
  }

  void add_shape_at_start(const Formula &formula) {
    if (!formula.uses_space())
      return;
    for (const Position &point : strong_points(formula, Region::volume, 0)) {
      const auto [frequency, spectrum] = frequencies_of_shape(formula, point, 0);
      raise(highest.in_space, frequency, formula.entry());
      raise(highest.in_time, std::min(frequency, around.carried), formula.entry());
      highest.in_space.spectrum.include(spectrum);
      highest.in_time.spectrum.include(spectrum);
    }
  }

  /// The load of a source is an integral, which needs about half the points that a wave does.
  void add_shape_of_source(const Formula &formula, const Peak &peak) {
    highest.in_space.spectrum.include(frequencies_of_shape(formula, peak.point, peak.time).spectrum,
                                      0.5);
  }

  Peak peak_of(const Formula &formula) const {
    const Position point = strong_points(formula, Region::volume, final_time).front();
    std::pair<double, double> peak = {0, final_time};
    for (int i = 1; i <= 1000; ++i)
      peak = std::max(peak, {std::abs(value_or_zero(formula, point, final_time * i / 1000)),
                             final_time * i / 1000});
    return {point, peak.second};
  }

private:
  /// The times at which a wave passes evenly spaced points of the line through `point` along an
  /// axis.
  std::vector<double> travel_times(const Position &point, unsigned int d) const {
    const double length = around.upper[d] - around.lower[d];
    if (!around.wave_speeds)
      return {0, length / around.wave_speed_near(point)};
    std::vector<Position> middles(512, point);
    for (std::size_t i = 0; i < middles.size(); ++i)
      middles[i][d] = around.lower[d] + length * (i + 0.5) / middles.size();
    std::vector<double> times = {0};
    for (const double speed : around.wave_speeds(point, middles))
      times.push_back(times.back() + length / middles.size() / speed);
    return times;
  }

  /// The far tail of a spectrum rarely lies along two axes at once, so there only the widest
  /// counts.
  Frequencies frequencies_of_shape(const Formula &formula, const Position &point,
                                   double time) const {
    Frequencies waves;
    double bulk = 0;
    for (unsigned int d = 0; d < dimension; ++d) {
      const std::vector<double> times = travel_times(point, d);
      const auto along_axis = [&](double t) {
        const std::size_t i =
            std::upper_bound(times.begin() + 1, times.end() - 1, t) - times.begin() - 1;
        const double share = (i + (t - times[i]) / (times[i + 1] - times[i])) / (times.size() - 1.);
        Position moved = point;
        moved[d] = around.lower[d] + share * (around.upper[d] - around.lower[d]);
        return value_or_zero(formula, moved, time);
      };
      const auto [highest_along, along] = frequencies_of(along_axis, times.back(), 1024);
      waves.highest = std::hypot(waves.highest, highest_along);
      bulk += along[0] * along[0];
      for (std::size_t j = 0; j < along.size(); ++j)
        waves.spectrum[j] = std::max(waves.spectrum[j], along[j] * along[j] - along[0] * along[0]);
    }
    for (double &entry : waves.spectrum)
      entry = std::sqrt(bulk + entry);
    return waves;
  }

  /// For boundary values, every other probe lies on a face of the box.
  Position probe(unsigned int index, Region region) const {
    Position point = {};
    for (unsigned int d = 0; d < dimension; ++d)
      point[d] =
          around.lower[d] + std::fmod(index * strides[d], 1) * (around.upper[d] - around.lower[d]);
    if (region == Region::boundary && index % 2 == 0) {
      const unsigned int face = index / 2 % (2 * dimension);
      point[face / 2] = (face % 2 == 0 ? around.lower : around.upper)[face / 2];
    }
    return point;
  }

  /// The size of a formula at each probe.
  std::vector<double> strengths(const Formula &formula, Region region, double duration) const {
    std::vector<double> result;
    unsigned int undefined = 0;
    // An exception costs as much as hundreds of evaluations.
    for (unsigned int i = 1; i <= (formula.uses_space() ? probes : 1) && undefined < probes / 10;
         ++i) {
      try {
        const double time = duration * std::fmod(i * strides[3], 1);
        result.push_back(std::abs(formula(probe(i, region), time)));
      } catch (const InputError &) {
        result.push_back(0);
        ++undefined;
      }
    }
    return result;
  }

  /// The strongest probe. Then, among those with a tenth of its strength, each time the farthest
  /// from all before: a weaker source elsewhere may be the faster one.
  std::vector<Position> strong_points(const Formula &formula, Region region,
                                      double duration) const {
    const std::vector<double> strength = strengths(formula, region, duration);
    const auto strongest = std::max_element(strength.begin(), strength.end());
    std::vector<Position> points = {probe(strongest - strength.begin() + 1, region)};
    std::vector<std::pair<double, Position>> others;
    for (unsigned int i = 0; i < strength.size(); ++i)
      if (strength[i] > 0.1 * *strongest)
        others.emplace_back(std::numeric_limits<double>::infinity(), probe(i + 1, region));
    while (points.size() < std::min(most_points, others.size())) {
      const Position last = points.back();
      for (auto &[distance, x] : others)
        distance = std::min(distance, std::hypot(x[0] - last[0], x[1] - last[1], x[2] - last[2]));
      points.push_back(std::max_element(others.begin(), others.end())->second);
    }
    return points;
  }

  const Surroundings &around;
  unsigned int dimension;
  double final_time;
  unsigned int time_degree;
  unsigned int time_samples;
  Bandwidth highest;
};

} // namespace

Bandwidth data_bandwidth(const Parameters &parameters, const Surroundings &surroundings) {
  const ProblemSection &problem = parameters.problem;
  BandwidthSearch search(parameters, surroundings);
  search.add_shape_at_start(problem.initial_value);
  search.add_shape_at_start(problem.initial_velocity);

  if (problem.source.uses_space()) {
    search.add_course_in_time(problem.source, Region::volume);
    const Peak peak = search.peak_of(problem.source);
    if (starts_abruptly(problem.source, peak))
      search.add_shape_at_start(problem.source);
    search.add_shape_of_source(problem.source, peak);
  } else if (!problem.source.constant())
    search.add_signal(std::cref(problem.source), problem.source.entry());

  if (problem.source_profile && problem.source_signal) {
    search.add_signal(std::cref(*problem.source_signal), problem.source_signal->entry());
    if (starts_abruptly(*problem.source_signal, search.peak_of(*problem.source_signal)))
      search.add_shape_at_start(*problem.source_profile);
    search.add_shape_of_source(*problem.source_profile, search.peak_of(*problem.source_profile));
  }

  const PointSourcesSection &points = parameters.point_sources;
  const std::size_t step = (points.signals.size() + most_signals - 1) / most_signals;
  for (std::size_t i = 0; i < points.signals.size(); i += step)
    search.add_signal(points.signals[i], points.signal_entry());

  search.add_course_in_time(parameters.boundary.dirichlet_value, Region::boundary);
  search.add_course_in_time(parameters.boundary.neumann_value, Region::boundary);
  return search.result();
}

} // namespace splinewave::internal
