#pragma once

#include "base/box_tree.h"
#include "io/data_files/grid_file.h"

#include <memory>

namespace splinewave::internal {

/**
 * Positive values on a regular grid, interpolated linearly. Its errors are InputErrors for an entry
 * of its section. Copies share the values, and threads may share an object.
 *
 * A value that is not positive and finite, or that marks missing data as 1e20 does, is a gap. Gaps
 * may lie outside the mesh, such as in the air above it. They get no weight in the interpolation.
 */
class GriddedModel {
public:
  /// Tells for each point whether it is in the mesh.
  using MeshTest = std::function<std::vector<bool>(const std::vector<Position> &)>;

  /// Reads the whole file. The grid must cover the `mesh`, or with Outside::edge a part of it.
  GriddedModel(GridDescription description, const Box &mesh);

  /// Throws for a point among gaps, and with Outside::refuse for one that lies outside the grid by
  /// more than round-off.
  double operator()(const Position &point) const;

  /// Refuses a gap in the mesh, unless it is next to a gap outside: the mesh then cuts through the
  /// steps of the grid's surface. Returns all that the user should be told of this grid.
  std::vector<std::string> check_against_mesh(const MeshTest &is_in_mesh) const;

private:
  using Index = std::array<std::int64_t, 3>;

  bool is_gap(double stored) const { return !(stored > 1e-30 && stored < first_fill_value); }
  std::uint64_t offset_of(const Index &index) const;
  Position point_at(const Index &index) const;
  template <typename Visit>
  void for_each_between(Index first, Index last, const Visit &visit) const;
  template <typename Visit>
  void for_each_in_mesh_box(const Visit &visit) const;
  template <unsigned int axes>
  double interpolated(std::uint64_t first, const Position &fraction) const;
  double interpolated_around_gaps(const Index &cell, const Position &fraction) const;
  std::vector<Index> gaps_beside(const Index &index) const;
  std::size_t check_gaps(const std::vector<Index> &gaps, const MeshTest &is_in_mesh) const;
  void survey_values();
  void check_covers_mesh();
  bool covers(const GridShape &shape, const Position &point) const;
  std::string extent_text() const;
  [[noreturn]] void refuse_cover(const std::string &what) const;
  [[noreturn]] void refuse_gap(const Index &index, const std::string &where) const;

  GridDescription grid;
  Box mesh;
  std::shared_ptr<const GridValues> values;
  std::vector<std::string> notices;
  double first_fill_value = 0;
  bool has_gaps = false;
  /// The range of the stored values that are no gaps.
  double least = 0;
  double most = 0;
};

} // namespace splinewave::internal
