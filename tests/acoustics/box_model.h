#pragma once

#include <splinewave/solvers/solver.h>
#include <splinewave/space/impedance.h>

#include <array>
#include <complex>
#include <functional>
#include <map>
#include <set>
#include <vector>

namespace acoustics {

constexpr double pi = 3.14159265358979323846;

/// Coordinates beyond the dimension of the box are zero.
using Position = std::array<double, 3>;
using Profile = std::function<double(const Position &)>;
using Signal = std::function<double(double)>;
using Trace = std::vector<double>;

inline Profile uniform(double value) {
  return [value](const Position &) { return value; };
}

/// A problem on a box with a corner at the origin. Faces that are not listed have zero flux.
struct BoxModel {
  /// One entry for each dimension.
  std::vector<double> lengths;
  std::vector<unsigned int> cells;

  Profile wave_speed = uniform(1);
  Profile density = uniform(1);
  /// None, if empty.
  Profile damping;
  Profile quality_factor;
  double reference_frequency = 1;
  bool pressure_form = false;
  /// Face 2 d is the lower one in direction d, and 2 d + 1 the upper one.
  std::set<unsigned int> absorbing;
  std::map<unsigned int, splinewave::Impedance> walls;
  double absorbing_layer = 0;
  bool matched = false;
  bool lumped = false;

  Profile initial_value = uniform(0);
  Profile initial_velocity = uniform(0);
  /// If set, drives `source_profile`, or else a point source at `source_location`.
  Signal signal;
  Profile source_profile;
  Position source_location = {};

  double final_time = 1;
  unsigned int time_elements = 1;
  /// Chosen by the solver, if zero.
  unsigned int elements_per_slab = 0;
  double tolerance = 1e-8;
  splinewave::Preconditioner preconditioner = splinewave::Preconditioner::automatic;
  std::vector<Position> receivers;
};

/// Two samples for each time element, and one at the final time.
struct Record {
  std::vector<double> times;
  std::vector<Trace> traces;
  Trace energy;

  /// The Fourier transform of a trace, whose waves go as exp(+i omega t).
  std::complex<double> at_frequency(double frequency, unsigned int receiver) const;
};

/// Solves through the public interface on all ranks, with degree 4 in space and 5 in time.
Record simulate(const BoxModel &model);

/// Ricker's wavelet with the peak frequency 1, which starts from rest.
double ricker(double t);

/// A signal at the times of a record.
Trace sample(const Signal &signal, const Record &record);

/// The largest difference over the largest expected value. It is NaN if any entry is.
double relative_difference(const Trace &found, const Trace &expected);

bool is_first_rank();

} // namespace acoustics
