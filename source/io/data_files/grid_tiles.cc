#include "io/data_files/grid_tiles.h"

#include <algorithm>

namespace splinewave::internal {

GridTiles::GridTiles(GridValues given) : values(std::move(given)) {
  const std::size_t dimension = values.shape.size();
  std::fill_n(shifts.begin(), dimension, dimension == 3 ? 3 : 6);
  shifts[values.fastest_axis()] = dimension == 1 ? 13 : 7;
}

std::pair<GridIndex, GridIndex> GridTiles::span_of(const GridIndex &index) const {
  GridIndex first = {}, last = {};
  for (std::size_t d = 0; d < values.shape.size(); ++d) {
    first[d] = index[d] >> shifts[d] << shifts[d];
    last[d] = std::min<std::int64_t>(first[d] + (1 << shifts[d]), values.shape[d]) - 1;
  }
  return {first, last};
}

const char *GridTiles::Tile::at(const GridIndex &index) const {
  return &bytes[(index[0] - first[0]) * strides[0] + (index[1] - first[1]) * strides[1] +
                (index[2] - first[2]) * strides[2]];
}

auto GridTiles::read(const GridIndex &index) const -> Tile {
  const auto [first, last] = span_of(index);
  Tile tile = {first, last, {}, {}};
  const unsigned int a = values.fastest_axis(), b = (a + 1) % 3, c = (a + 2) % 3;
  std::int64_t size = values.type.size;
  for (const unsigned int d : {a, b, c}) {
    tile.strides[d] = size;
    size *= last[d] - first[d] + 1;
  }
  tile.bytes.resize(size);
  char *to = tile.bytes.data();
  for (std::int64_t k = first[c]; k <= last[c]; ++k)
    for (std::int64_t j = first[b]; j <= last[b]; ++j, to += tile.strides[b])
      values.read(first[a] + j * values.strides[b] + k * values.strides[c], last[a] - first[a] + 1,
                  to);
  return tile;
}

auto GridTiles::tile_of(const GridIndex &index) const -> const Tile & {
  std::uint64_t number = 0;
  for (unsigned int d = 0; d < 3; ++d)
    number += (index[d] >> shifts[d] << shifts[d]) * values.strides[d];
  if (latest != nullptr && number == number_of_latest)
    return *latest;
  auto found = tiles.find(number);
  if (found == tiles.end()) {
    if (held > most_bytes)
      forget();
    found = tiles.emplace(number, read(index)).first;
    held += found->second.bytes.size();
  }
  number_of_latest = number;
  return *(latest = &found->second);
}

void GridTiles::forget() const {
  tiles.clear();
  latest = nullptr;
  held = 0;
}

double GridTiles::operator[](const GridIndex &index) const {
  return values.type.decode(tile_of(index).at(index));
}

void GridTiles::corners(const GridIndex &cell, double *to) const {
  const std::size_t dimension = values.shape.size();
  const Tile &tile = tile_of(cell);
  if (std::equal(cell.begin(), cell.begin() + dimension, tile.last.begin(), std::less<>())) {
    const char *const first = tile.at(cell);
    for (unsigned int k = 0; k < 1U << dimension; ++k)
      to[k] = values.type.decode(first + (k & 1U) * tile.strides[0] +
                                 (k >> 1U & 1U) * tile.strides[1] + (k >> 2U) * tile.strides[2]);
    return;
  }
  for (unsigned int k = 0; k < 1U << dimension; ++k)
    to[k] = (*this)[{cell[0] + (k & 1U), cell[1] + (k >> 1U & 1U), cell[2] + (k >> 2U)}];
}

} // namespace splinewave::internal
