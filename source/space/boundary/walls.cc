#include "base/collective.h"
#include "space/space.h"

namespace splinewave::internal {

using namespace dealii;

namespace {

/// The rates at which a matched layer stretches the two directions along a wall, at each point.
template <int dim>
std::vector<std::array<double, 2>> rates_along(const Space<dim> &space, const FacePoints<dim> &at,
                                               const std::vector<Face> &faces) {
  std::vector<std::array<double, 2>> rates(at.points.size(), {0, 0});
  for (std::size_t q = 0; q < rates.size() && space.matched_layer; ++q) {
    const Cell<dim> &cell = space.numbering.cells[faces[q / at.per_face].cell];
    const Position all = space.matched_layer->stretching(
        position_of<dim>(at.points[q]), position_of<dim>(space.mapping.get_center(cell)));
    unsigned int across = 0;
    for (unsigned int d = 1; d < dim; ++d)
      across = std::abs(at.normals[q][d]) > std::abs(at.normals[q][across]) ? d : across;
    rates[q] = {all[(across + 1) % 3], all[(across + 2) % 3]};
  }
  return rates;
}

/**
 * A wall with the admittance Y adds s Y(s) times its mass matrix with the weight sqrt(m k).
 *
 * A matched layer stretches it by (1 + a / s)(1 + b / s). With Y = Y(0) + s Y_1 and
 * Y_1 = Y_1(0) + s Y_2, that adds
 *
 *     (a + b) (Y(0) + s Y_1) + a b (Y(0) / s + Y_1(0) + s Y_2).
 */
template <int dim>
void add_wall(Space<dim> &space, const std::vector<Face> &faces, const Rational &admittance) {
  std::optional<FacePoints<dim>> at;
  std::vector<double> impedances;
  std::vector<std::array<double, 2>> rates;
  collectively(space.communicator(), [&] {
    at.emplace(space, faces, space.element.face_quadrature);
    impedances = at->impedances(space, faces);
    rates = rates_along(space, *at, faces);
  });
  const auto add = [&](const Law &law, double plain, double of_sum, double of_product) {
    std::vector<double> factors = impedances;
    for (std::size_t q = 0; q < factors.size(); ++q)
      factors[q] *=
          plain + of_sum * (rates[q][0] + rates[q][1]) + of_product * rates[q][0] * rates[q][1];
    if (!(law.factor == Rational{0}) && !is_zero(space.communicator(), factors))
      add_face_term(space, *at, {law, faces, std::move(factors)});
  };
  const Rational first = admittance.slope();
  add({1, 0, admittance}, 1, 0, 0);
  add({1, 0, first}, 0, 1, 0);
  add({1, 0, first.slope()}, 0, 0, 1);
  add({0}, 0, admittance.at(0).real(), first.at(0).real());
  add({-1}, 0, 0, admittance.at(0).real());
}

} // namespace

template <int dim>
void add_walls(Space<dim> &space) {
  for (const auto &[id, impedance] : space.data.impedance)
    add_wall(space, space.wall_faces[id], impedance.admittance());
}

template void add_walls(Space<1> &);
template void add_walls(Space<2> &);
template void add_walls(Space<3> &);

} // namespace splinewave::internal
