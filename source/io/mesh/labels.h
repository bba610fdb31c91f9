#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

namespace splinewave::internal {

/// The numbers and names by which a user means the boundaries of a mesh, or its materials.
struct Labels {
  struct Group {
    std::string name;
    /// The ids in the triangulation that make up the group.
    std::set<unsigned int> ids;
    /// Why there are no such ids, as the end of a sentence about the group.
    std::string obstacle;
  };

  /// "boundary" or "material"
  std::string kind;
  std::map<unsigned int, Group> groups;
  /// All ids in the triangulation.
  std::set<unsigned int> ids;

  /// Puts `id` into the group with this tag.
  void add(unsigned int tag, unsigned int id);

  /// The ids for a number, a name or "all". Anything else is an InputError for `entry`.
  std::set<unsigned int> find(const std::string &word, const std::string &entry) const;

  /// `3 ("wall")`, for each tag.
  std::string describe(const std::vector<unsigned int> &tags) const;
};

} // namespace splinewave::internal
