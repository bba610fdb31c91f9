#include "orders.h"

#include <algorithm>
#include <cmath>

namespace splinewave::paper {
namespace {

/// How far above round-off an error must lie. Independent errors add in squares.
constexpr double round_off_margin = 5;
constexpr double round_off_of_data = 1e-14;

} // namespace

unsigned int ObservedOrders::conjectured() const {
  return point.degree - ((point.degree - point.regularity) % 2 == 0 ? 1 : 0);
}

bool ObservedOrders::agrees() const {
  return std::abs(orders[1] - conjectured()) < 0.5;
}

ObservedOrders observe_orders(const Series &series) {
  ObservedOrders observed{series.cases.front(), {NAN, NAN, NAN}};
  Values coarse;
  for (const Case &point : series.cases) {
    const Values fine = series.item->compute(point);
    const Values noise = round_off_errors(point);
    if (!std::equal(
            fine.begin(), fine.end(), noise.begin(), [](const auto &error, const auto &floor) {
              return error.second > round_off_margin * std::max(floor.second, round_off_of_data);
            }))
      break;
    for (std::size_t k = 0; k < coarse.size(); ++k)
      observed.orders[k] = order_between(observed.point, coarse[k].second, point, fine[k].second);
    observed.point = point;
    coarse = fine;
  }
  return observed;
}

double order_between(const Case &coarse, double coarse_error, const Case &fine, double fine_error) {
  return std::log(coarse_error / fine_error) /
         std::log(1. * fine.refined_elements() / coarse.refined_elements());
}

} // namespace splinewave::paper
