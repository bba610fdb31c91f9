#pragma once

#include "base/box_tree.h"
#include "io/data_files/grid_tiles.h"

#include <memory>

namespace splinewave::internal {

/**
 * Positive values on a regular grid, interpolated linearly. Its errors are InputErrors for an entry
 * of its section. A rank reads only the values that it uses, and copies share them.
 *
 * A value that is not positive and finite, or that marks missing data as 1e20 does, is a gap. Gaps
 * may lie outside the mesh, such as in the air above it. They get no weight in the interpolation.
 */
class GriddedModel {
public:
  /// The one rank whose cells have each point, or -1. Collective, with other points on each rank.
  using MeshTest = std::function<std::vector<int>(const std::vector<Position> &)>;

  /// The grid must cover the `mesh`, or with Outside::edge a part of it. It sends no message, and
  /// may throw on some ranks only.
  GriddedModel(GridDescription description, const Box &mesh, MPI_Comm communicator = MPI_COMM_SELF);

  /// Throws for a point among gaps, and with Outside::refuse for one that lies outside the grid by
  /// more than round-off.
  double operator()(const Position &point) const;

  /// The derivatives of that by the values as the file stores them, each with its number there.
  void weights_at(const Position &point,
                  std::vector<std::pair<std::uint64_t, double>> &weights) const;
  const GridDescription &description() const { return grid; }
  const GridValues &values() const { return tiles->values; }

  /// Refuses a gap in the mesh, unless it is next to a gap outside: the mesh then cuts through the
  /// steps of the grid's surface. Returns all that the user should be told of this grid. Each rank
  /// looks around its own `cells`. Collective.
  std::vector<std::string> check_against_mesh(const std::vector<Box> &cells,
                                              const MeshTest &owners_of) const;

  /// Frees the values that were read so far.
  void forget() const { tiles->forget(); }
  std::size_t bytes() const { return tiles->bytes(); }

private:
  using Index = GridIndex;

  bool is_gap(double stored) const { return !(stored > 1e-30 && stored < first_fill_value); }
  Position point_at(const Index &index) const;
  template <typename Visit>
  void for_each_between(Index first, Index last, const Visit &visit) const;
  std::pair<Index, Index> indices_in(const Box &box) const;
  std::vector<Index> tiles_around(const std::vector<Box> &cells) const;
  std::pair<Index, Position> cell_of(const Position &point) const;
  std::vector<std::pair<Index, double>> weights_around_gaps(const Index &cell,
                                                            const Position &fraction) const;
  double interpolated_around_gaps(const Index &cell, const Position &fraction) const;
  std::vector<Index> gaps_beside(const Index &index) const;
  std::size_t check_gaps(const std::vector<Index> &gaps, const MeshTest &owners_of) const;
  void find_first_fill_value();
  void check_scale(double least, double most) const;
  void check_covers_mesh();
  bool covers(const GridShape &shape, const Position &point) const;
  std::string extent_text() const;
  [[noreturn]] void refuse_cover(const std::string &what) const;
  [[noreturn]] void refuse_gap(const Index &index, const std::string &where) const;

  GridDescription grid;
  Box mesh;
  MPI_Comm communicator;
  std::shared_ptr<const GridTiles> tiles;
  std::vector<std::string> notices;
  double first_fill_value = 0;
};

} // namespace splinewave::internal
