#pragma once

#include <deal.II/base/function.h>
#include <deal.II/base/point.h>
#include <deal.II/base/types.h>

#include <functional>
#include <optional>
#include <type_traits>

namespace splinewave {

/**
 * A scalar function of a point and one more argument. It is made from
 *
 *  - a number;
 *  - a callable that takes the point, or the point and the argument;
 *  - a dealii::Function, which is held by reference and must outlive the field. If it is not
 *    const and the argument is time, its time is set before each evaluation.
 *
 * Use it through the names Field and Coefficient.
 */
template <int dim, typename Argument>
class BasicField {
public:
  using Point = dealii::Point<dim>;

  BasicField(double value = 0) : constant(value) {}

  template <typename Callable,
            std::enable_if_t<std::is_invocable_r_v<double, Callable, Point, Argument>, int> = 0>
  BasicField(Callable callable) : function(std::move(callable)) {}

  template <typename Callable,
            std::enable_if_t<std::is_invocable_r_v<double, Callable, Point>, long> = 0>
  BasicField(Callable callable)
      : function([callable](const Point &x, Argument) { return callable(x); }) {}

  BasicField(dealii::Function<dim> &given)
      : function([&given](const Point &x, [[maybe_unused]] Argument argument) {
          if constexpr (std::is_floating_point_v<Argument>)
            given.set_time(argument);
          return given.value(x);
        }) {}

  /// A const function cannot be told the time, so it serves only as a Coefficient.
  BasicField(const dealii::Function<dim> &given)
      : function([&given](const Point &x, Argument) { return given.value(x); }) {
    static_assert(!std::is_floating_point_v<Argument>,
                  "a Field sets the time of its dealii::Function, which must not be const");
  }

  BasicField(dealii::Function<dim> &&temporary) = delete;

  double operator()(const Point &x, Argument argument = {}) const {
    return constant ? *constant : function(x, argument);
  }

  /// The value, if the field was made from a number.
  std::optional<double> constant_value() const { return constant; }
  bool is_zero() const { return constant == 0.; }

private:
  std::optional<double> constant;
  std::function<double(const Point &, Argument)> function;
};

/// A function of the point and the time.
template <int dim>
using Field = BasicField<dim, double>;

/// A function of the point and the material id of its cell.
template <int dim>
using Coefficient = BasicField<dim, dealii::types::material_id>;

} // namespace splinewave
