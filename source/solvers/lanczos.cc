#include "solvers/lanczos.h"

namespace splinewave::internal {

Lanczos::Lanczos(const Layout &layout, Pencil &pencil, std::size_t most)
    : layout(layout), pencil(pencil), capacity(std::max(most / chunk * chunk, chunk)),
      // An odd number of cache lines keeps the vectors of a chunk out of each other's cache sets.
      stride(((layout.n_owned() / 8 + 1) | 1U) * 8), state{layout.block(), layout.block(),
                                                           layout.block()} {}

double *Lanczos::stored(std::size_t j) {
  if (j / chunk == chunks.size())
    chunks.emplace_back(chunk * stride, chunk * stride, 1);
  return chunks[j / chunk].row(j % chunk * stride);
}

double Lanczos::solve_for_q() {
  pencil.solve(state.q, state.p, accuracy);
  ++solves;
  return std::sqrt(std::max(0., layout.dot(state.q, state.p)));
}

void Lanczos::start(const Block &g, double solve_accuracy) {
  accuracy = solve_accuracy;
  state.p.assign(g);
  state.previous_p.set_zero();
  alpha.clear();
  beta = {solve_for_q()};
}

std::pair<double, double> Lanczos::advance(std::size_t j, double *to) {
  auto &[q, p, previous_p] = state;
  q.assign(1 / beta[j], q, 0, q);
  if (to != nullptr)
    std::copy_n(q.row(), q.size(), to);
  previous_p.assign(j > 0 ? -beta[j] / beta[j - 1] : 0, previous_p, 0, previous_p);
  pencil.add_product(previous_p, q);
  const double diagonal = layout.dot(previous_p, q);
  previous_p.add(-diagonal / beta[j], p);
  std::swap(p, previous_p);
  return {diagonal, solve_for_q()};
}

void Lanczos::step() {
  const std::size_t j = steps();
  if (j == capacity)
    at_capacity = {layout.block(state.q.column()), layout.block(state.p.column()),
                   layout.block(state.previous_p.column())};
  const auto [diagonal, next] = advance(j, j < capacity ? stored(j) : nullptr);
  alpha.push_back(diagonal);
  beta.push_back(next);
}

double Lanczos::remainder() const {
  return layout.norm(state.p);
}

void Lanczos::add_stored(Block &dst, const std::vector<double> &matrix, std::size_t first,
                         std::size_t count) {
  constexpr std::size_t tile = 512;
  const std::size_t width = dst.width();
  for (std::size_t row = 0; row < dst.rows(); row += tile)
    for (std::size_t j = 0; j < count; j += chunk)
      kernel::select(width).mix({dst.row(row), width, width, stored(j) + row, 1, stride,
                                 &matrix[(first + j) * width], width, std::min(chunk, count - j),
                                 std::min(tile, dst.rows() - row), true});
}

void Lanczos::add_combination(Block &dst, const Dense &in_time) {
  const std::vector<double> matrix = for_mixing(in_time);
  add_stored(dst, matrix, 0, std::min(steps(), capacity));
  if (steps() > capacity)
    std::swap(state, at_capacity);
  for (std::size_t first = capacity; first < steps(); first += capacity) {
    const std::size_t count = std::min(capacity, steps() - first);
    for (std::size_t j = 0; j < count; ++j)
      advance(first + j, stored(j));
    add_stored(dst, matrix, first, count);
  }
}

} // namespace splinewave::internal
