// The time step for one instruction set. The build compiles this file once for each
// SPLINEWAVE_LANES up to 4.
#include "algebra/kernel/step.h"

#include "algebra/kernel/line_passes.h"
#include "algebra/kernel/record_sum.h"

namespace splinewave::internal::kernel {

namespace SPLINEWAVE_SIMD {

/// T is a pack of Numbers, and a cell has n nodes in each direction.
template <typename Number, typename T, int n>
class Stepper {
public:
  explicit Stepper(const Step<Number> &given)
      : s(given), size(s.dim == 1   ? n
                       : s.dim == 2 ? n * n
                                    : n * n * n) {}

  void run() {
    std::size_t updated = 0;
    for (std::size_t b = 0; b < s.n_batches; ++b) {
      pause_at(b);
      const CellBatch batch = s.batches[b];
      fill_stage(batch.n_staged);
      if (batch.n_applications == 1 && !s.applications->general && s.dim > 1)
        plain_box();
      else
        any_cells(batch.n_applications);
      empty_stage(batch.n_staged);
      s.places += size;
      s.applications += batch.n_applications;
      if (batch.finished > updated)
        update(updated, batch.finished);
      updated = batch.finished;
    }
    pause_at(s.n_batches);
    update(updated, s.n_places);
  }

private:
  static constexpr unsigned int width = sizeof(T) / sizeof(Number);
  static constexpr int most_nodes = n * n * n;

  SPLINEWAVE_INLINE static T get(const Number *from) {
    T value;
    __builtin_memcpy(&value, from, sizeof value);
    return value;
  }
  SPLINEWAVE_INLINE static void put(Number *to, T value) {
    __builtin_memcpy(to, &value, sizeof value);
  }
  void pause_at(std::size_t batch) const {
    for (unsigned int which = 0; which < 2; ++which)
      if (s.pause != nullptr && s.pauses[which] == batch)
        s.pause(s.listener, which);
  }

  SPLINEWAVE_INLINE T next_factor() {
    s.factors += width;
    return get(s.factors - width);
  }

  // The ends of a pass, as in cell_access.h.
  struct From {
    const T *values;
    SPLINEWAVE_INLINE T operator()(std::size_t node) const { return values[node]; }
  };
  template <bool add>
  struct To {
    T *values;
    SPLINEWAVE_INLINE void operator()(std::size_t node, T value) const {
      values[node] = add ? values[node] + value : value;
    }
  };
  struct FromArgument {
    const Number *argument;
    const unsigned int *places;
    T *copy;
    SPLINEWAVE_INLINE T operator()(std::size_t node) const {
      return copy[node] = get(argument + places[node]);
    }
  };
  struct ToMomentum {
    Number *momentum;
    const unsigned int *places;
    const T *earlier;
    SPLINEWAVE_INLINE void operator()(std::size_t node, T value) const {
      Number *const to = momentum + places[node];
      put(to, get(to) - (earlier[node] + value));
    }
  };

  template <int step, typename Out, typename In>
  [[gnu::noinline]] static void box_pass(Out out, const LumpedShapes<Number> &__restrict shapes,
                                         T factor, In in, std::size_t size) {
    const Number *weight = shapes.face_weights;
    for (std::size_t outer = 0; outer < size; outer += n * step)
#pragma GCC unroll 1
      for (std::size_t i = outer; i < outer + step; ++i)
        Line<n, T>::read(in, i, step)
            .times(shapes.stiffness)
            .scaled(factor * *weight++)
            .write(out, i, step);
  }

  template <int step, typename Out>
  [[gnu::noinline]] static void slope_pass(Out out, const FoldedOf<Number> &__restrict matrix,
                                           From in, std::size_t size) {
    for (std::size_t outer = 0; outer < size; outer += n * step)
#pragma GCC unroll 1
      for (std::size_t i = outer; i < outer + step; ++i)
        Line<n, T>::read(in, i, step).template times<false>(matrix).write(out, i, step);
  }

  void fill_stage(unsigned int count) const {
    const unsigned int *places = s.staged_places;
    for (unsigned int k = 0; k < count; ++k, places += width) {
      T value = {};
#pragma GCC unroll 8
      for (unsigned int lane = 0; lane < width; ++lane)
        value[lane] = s.argument[places[lane]];
      put(s.argument + s.n_places + k * width, value);
      put(s.momentum + s.n_places + k * width, T{});
    }
  }

  void empty_stage(unsigned int count) {
    Number *const momentum = s.momentum;
    const Number *const stage = momentum + s.n_places;
    const unsigned int *const places = s.staged_places;
#pragma GCC unroll 4
    for (unsigned int k = 0; k < count * width; ++k)
      momentum[places[k]] += stage[k];
    s.staged_places += count * width;
  }

  /// The first and the last pass work on the arrays themselves.
  void plain_box() {
    T u[most_nodes];
    T v[most_nodes];
    const T along_x = next_factor();
    const T along_y = next_factor();
    box_pass<1>(To<false>{v}, *s.shapes, along_x, FromArgument{s.argument, s.places, u}, size);
    if (s.dim == 3)
      box_pass<n * n>(To<true>{v}, *s.shapes, next_factor(), From{u}, size);
    box_pass<n>(ToMomentum{s.momentum, s.places, v}, *s.shapes, along_y, From{u}, size);
  }

  void any_cells(unsigned int n_applications) {
    T u[most_nodes];
    T v[most_nodes];
    T remembered[most_nodes];
    const FromArgument in = {s.argument, s.places, u};
    for (std::size_t i = 0; i < size; ++i) {
      in(i);
      v[i] = T{};
    }
    for (unsigned int a = 0; a < n_applications; ++a) {
      const Application application = s.applications[a];
      const T *x = u;
      if (application.memory_variables > 0) {
        const T relaxation = 1 / (1 + s.half_step * next_factor());
        for (unsigned int k = 0; k < application.memory_variables; ++k, x = remembered)
          advance_memory(remembered, x, relaxation);
      }
      if (application.general)
        add_general(v, x);
      else
        add_box(v, x, application.directions);
    }
    const ToMomentum out = {s.momentum, s.places, v};
    for (std::size_t i = 0; i < size; ++i)
      out(i, T{});
  }

  /// The trapezoidal rule. The memory holds the variable half a step before the present.
  void advance_memory(T *now, const T *input, T relaxation) {
    Number *const memory = s.memory;
    const Number half_step = s.half_step;
    const std::size_t count = size;
    for (std::size_t i = 0; i < count; ++i) {
      const T before = get(memory + i * width);
      const T value = relaxation * (before + half_step * input[i]);
      now[i] = value;
      put(memory + i * width, 2 * value - before);
    }
    s.memory += size * width;
  }

  void add_box(T *v, const T *x, unsigned int directions) {
    for (unsigned int d = 0; d < s.dim; ++d)
      if (const T factor = next_factor(); (directions >> d & 1U) != 0)
        (d == 0   ? box_pass<1, To<true>, From>
         : d == 1 ? box_pass<n, To<true>, From>
                  : box_pass<n * n, To<true>, From>)({v}, *s.shapes, factor, {x}, size);
  }

  template <bool add>
  void slopes_along(unsigned int d, T *out, const FoldedOf<Number> &matrix, const T *in) const {
    (d == 0   ? slope_pass<1, To<add>>
     : d == 1 ? slope_pass<n, To<add>>
              : slope_pass<n * n, To<add>>)({out}, matrix, {in}, size);
  }

  template <int dim>
  void multiply_by_tensors(T (*gradient)[most_nodes]) {
    const Number *factor = s.factors;
    const std::size_t count = size;
#pragma GCC unroll 1
    for (std::size_t q = 0; q < count; ++q) {
      T flux[dim] = {};
      for (int d = 0; d < dim; ++d)
        for (int e = d; e < dim; ++e, factor += width) {
          flux[d] += get(factor) * gradient[e][q];
          if (e != d)
            flux[e] += get(factor) * gradient[d][q];
        }
      for (int d = 0; d < dim; ++d)
        gradient[d][q] = flux[d];
    }
    s.factors = factor;
  }

  void add_general(T *v, const T *x) {
    T gradient[3][most_nodes];
    for (unsigned int d = 0; d < s.dim; ++d)
      slopes_along<false>(d, gradient[d], s.shapes->derivative, x);
    if (s.dim == 1)
      multiply_by_tensors<1>(gradient);
    else if (s.dim == 2)
      multiply_by_tensors<2>(gradient);
    else
      multiply_by_tensors<3>(gradient);
    for (unsigned int d = 0; d < s.dim; ++d)
      slopes_along<true>(d, v, s.shapes->derivative_transposed, gradient[d]);
  }

  void update(std::size_t first, std::size_t last) const {
    const Step<Number> a = s;
    for (std::size_t i = first; i < last; i += width) {
      T value = get(a.value + i);
      T momentum = get(a.momentum + i);
      T keep = a.usual_keep - T{};
      if (a.force != nullptr)
        momentum += get(a.force + i);
      if (a.damped[i / width] != 0) {
        momentum -= get(a.spring + i) * value;
        keep = get(a.keep + i);
      }
      value += get(a.gain + i) * momentum;
      put(a.result + i, value);
      put(a.momentum + i, keep * momentum);
      if (a.record != nullptr)
        put(a.record + i, a.add_to_record ? get(a.record + i) + value : value);
    }
  }

  /// Its streams move on from batch to batch.
  Step<Number> s;
  std::size_t size;
};

template <typename Number, typename T, int n = 2>
void take_step(const Step<Number> &step) {
  if (step.points <= n)
    Stepper<Number, T, n>(step).run();
  else if constexpr (n < max_points)
    take_step<Number, T, n + 1>(step);
}

} // namespace SPLINEWAVE_SIMD

extern const StepKernel<float> SPLINEWAVE_JOIN(single_step_, SPLINEWAVE_LANES, _lanes) = {
    2 * SPLINEWAVE_LANES, SPLINEWAVE_SIMD::take_step<float, SPLINEWAVE_SIMD::Singles>,
    SPLINEWAVE_SIMD::sum_records<float, SPLINEWAVE_SIMD::Singles>};
extern const StepKernel<double> SPLINEWAVE_JOIN(double_step_, SPLINEWAVE_LANES, _lanes) = {
    SPLINEWAVE_LANES, SPLINEWAVE_SIMD::take_step<double, SPLINEWAVE_SIMD::Pack>,
    SPLINEWAVE_SIMD::sum_records<double, SPLINEWAVE_SIMD::Pack>};

} // namespace splinewave::internal::kernel
