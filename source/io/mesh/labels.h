#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

namespace splinewave::internal {

/// The numbers and names by which a user means the boundaries of a mesh, or its materials.
struct Labels {
  /// The tags from here on are those of groups that have a name and no number.
  static constexpr unsigned int first_name = 1U << 31U;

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
  /// All ids in the triangulation, each with the number by which the user knows it.
  std::map<unsigned int, unsigned int> numbers = {};
  /// The id of what is in exactly these groups.
  std::map<std::vector<unsigned int>, unsigned int> combinations = {};

  /// The id for what is in the groups with these tags, and goes by one of them, `number`. The first
  /// such combination has that number as its id, and the others get ids that are no numbers.
  unsigned int id_for(const std::vector<unsigned int> &tags, unsigned int number);

  /// The ids for a number, a name or "all". Anything else is an InputError for `entry`.
  std::set<unsigned int> find(const std::string &word, const std::string &entry) const;

  /// `3 ("wall")`, for each tag.
  std::string describe(const std::vector<unsigned int> &tags) const;
};

} // namespace splinewave::internal
