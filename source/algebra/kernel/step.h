#pragma once

#include "algebra/kernel/kernel.h"

/**
 * One explicit time step with a lumped mass, in single or double precision.
 *
 * The arrays are indexed by place, in an order in which the same node of the cells of a batch lies
 * side by side. A batch has one cell for each SIMD lane, so it reads and writes whole packs.
 */
namespace splinewave::internal::kernel {

/// The matrices of Shapes that a lumped mass needs.
template <typename Number>
struct LumpedShapes {
  FoldedOf<Number> stiffness;
  FoldedOf<Number> derivative;
  FoldedOf<Number> derivative_transposed;
  Number face_weights[max_points * max_points];
};

/// One stiffness matrix on the cells of a batch. Its factors are a pack of rates if it has memory,
/// and then those of CellKind::box or CellKind::general without the mass.
struct Application {
  bool general;
  /// For a box, a bit for each direction in which some lane has a factor.
  unsigned char directions;
  /// It acts on the last of so many memory variables, which each cell keeps for its own nodes.
  unsigned char memory_variables;
};

struct CellBatch {
  /// The first is K itself.
  unsigned int n_applications;
  /// Nodes whose places do not lie side by side pass through the stage.
  unsigned int n_staged;
  /// No later batch touches a place below this, which is a multiple of the lanes.
  unsigned int finished;
};

/**
 * momentum += force - (the matrices of the cells) argument - spring value;
 * result = value + gain momentum;
 * momentum *= keep.
 *
 * A place is updated as soon as its last cell is done, while it is still in the cache. `result` may
 * be `value` and `argument`.
 */
template <typename Number>
struct Step {
  const LumpedShapes<Number> *shapes = nullptr;
  unsigned int dim = 0;
  unsigned int points = 0; ///< a direction
  const CellBatch *batches = nullptr;
  std::size_t n_batches = 0;
  // These five hold the entries of one batch after the other.
  const unsigned int *places = nullptr;        ///< of the first lane, for each node
  const unsigned int *staged_places = nullptr; ///< of all lanes
  const Application *applications = nullptr;
  const Number *factors = nullptr;
  Number *memory = nullptr;
  Number half_step = 0;
  /// A multiple of the lanes. The stage follows in `argument` and `momentum`.
  std::size_t n_places = 0;

  Number *argument = nullptr;
  const Number *value = nullptr;
  Number *result = nullptr;
  Number *momentum = nullptr;
  const Number *gain = nullptr;
  /// One flag for each pack. Without it, the spring is zero and `usual_keep` holds.
  const unsigned char *damped = nullptr;
  const Number *spring = nullptr;
  const Number *keep = nullptr;
  Number usual_keep = 1;
  /// These two may be null. The result is also stored in `record`, or added to it.
  const Number *force = nullptr;
  Number *record = nullptr;
  bool add_to_record = false;

  /// If set, it is called with 0 and then 1 when that number of batches is done.
  void (*pause)(void *listener, unsigned int which) = nullptr;
  void *listener = nullptr;
  std::size_t pauses[2] = {};
};

/// For each place with a row: that row of `out` = `factor` times the sum over j of
/// records[j stride + place] times row j of `weights`, or adds that.
template <typename Number>
struct RecordSum {
  static constexpr unsigned int no_row = ~0U;
  /// The rows of `weights` are padded to a multiple of this, and so many more places are read.
  static constexpr std::size_t padding = 8;

  double *out = nullptr;
  std::size_t width = 0;
  const unsigned int *rows = nullptr;
  std::size_t n_places = 0;
  const Number *records = nullptr;
  std::size_t stride = 0;
  const Number *weights = nullptr;
  std::size_t depth = 0;
  double factor = 1;
  bool add = false;
};

template <typename Number>
struct StepKernel {
  unsigned int lanes;
  void (*step)(const Step<Number> &);
  void (*sum_records)(const RecordSum<Number> &);
};

/// The widest that this processor has, up to 32 bytes: longer packs would often stay half empty.
template <typename Number>
const StepKernel<Number> &select_step();
template <>
const StepKernel<float> &select_step();
template <>
const StepKernel<double> &select_step();

} // namespace splinewave::internal::kernel
