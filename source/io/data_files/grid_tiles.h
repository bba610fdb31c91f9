#pragma once

#include "io/data_files/grid_file.h"

#include <unordered_map>

namespace splinewave::internal {

using GridIndex = std::array<std::int64_t, 3>;

/**
 * The values of a grid, of which only those near the ones in use are in memory.
 *
 * The grid is cut into tiles of some thousand values, long along the file's fastest axis. A tile is
 * read on first use and kept as the file stores it. If they fill `most_bytes`, all are dropped.
 */
class GridTiles {
public:
  static constexpr std::size_t most_bytes = 512U << 20U;

  explicit GridTiles(GridValues given);

  double operator[](const GridIndex &index) const;
  /// The 2^dimension values around a cell of the grid, with x running fastest.
  void corners(const GridIndex &cell, double *to) const;

  /// The first and the last index of the tile that holds `index`.
  std::pair<GridIndex, GridIndex> span_of(const GridIndex &index) const;
  std::size_t bytes() const { return held; }
  void forget() const;

  const GridValues values;

private:
  struct Tile {
    GridIndex first;
    GridIndex last;
    /// In bytes.
    GridIndex strides;
    std::string bytes;

    const char *at(const GridIndex &index) const;
  };
  const Tile &tile_of(const GridIndex &index) const;
  Tile read(const GridIndex &index) const;

  /// The binary logarithms of a tile's lengths.
  std::array<unsigned int, 3> shifts = {};
  /// By the number of their first value.
  mutable std::unordered_map<std::uint64_t, Tile> tiles;
  mutable const Tile *latest = nullptr;
  mutable std::uint64_t number_of_latest = 0;
  mutable std::size_t held = 0;
};

} // namespace splinewave::internal
