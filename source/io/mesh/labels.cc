#include "io/mesh/labels.h"

#include "base/message.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <splinewave/error.h>

namespace splinewave::internal {
namespace {

template <typename Predicate>
std::vector<unsigned int> tags_where(const Labels &labels, const Predicate &holds) {
  std::vector<unsigned int> tags;
  for (const auto &[tag, group] : labels.groups)
    if (holds(tag, group))
      tags.push_back(tag);
  return tags;
}

/// By number, else by name, else by name in any letter case.
std::vector<unsigned int> tags_for(const Labels &labels, std::string_view word,
                                   const std::string &entry) {
  const auto number = to_number(word);
  auto tags = tags_where(
      labels, [&](double tag, const auto &) { return number == tag && tag < Labels::first_name; });
  if (tags.empty() && !word.empty())
    tags = tags_where(labels, [&](auto, const auto &group) { return group.name == word; });
  if (!tags.empty() || word.empty())
    return tags;
  tags = tags_where(
      labels, [&](auto, const auto &group) { return lower_case(group.name) == lower_case(word); });
  for (const unsigned int tag : tags)
    if (labels.groups.at(tag).name != labels.groups.at(tags[0]).name)
      throw InputError(entry, excerpt(word) + " may mean any of " + labels.describe(tags));
  return tags;
}

[[noreturn]] void refuse_unknown(const Labels &labels, std::string_view word,
                                 const std::string &entry) {
  const auto usable = tags_where(labels, [](auto, auto &group) { return group.obstacle.empty(); });
  std::string cause = message("the mesh has no ", labels.kind, " ", excerpt(word), "; it has ",
                              labels.describe(usable));
  std::vector<std::string> names;
  for (const unsigned int tag : usable)
    if (!labels.groups.at(tag).name.empty())
      names.push_back(labels.groups.at(tag).name);
  if (const std::string similar = nearest(word, names); !similar.empty())
    cause += "; did you mean " + excerpt(similar) + "?";
  else if (labels.kind == "boundary" && usable == std::vector<unsigned int>{0})
    cause += " only; a generator's colorize argument or Gmsh's physical groups tell sides apart";
  throw InputError(entry, cause);
}

} // namespace

unsigned int Labels::id_for(const std::vector<unsigned int> &tags, unsigned int number) {
  if (const auto known = combinations.find(tags); known != combinations.end())
    return known->second;
  const unsigned int id = numbers.count(number) == 0 ? number : first_name + numbers.size();
  numbers[id] = number;
  for (const unsigned int tag : tags)
    groups[tag].ids.insert(id);
  return combinations[tags] = id;
}

std::set<unsigned int> Labels::find(const std::string &word, const std::string &entry) const {
  const std::string_view bare = unquoted(word);
  const std::vector<unsigned int> tags = tags_for(*this, bare, entry);
  std::set<unsigned int> found;
  for (const unsigned int tag : tags)
    found.insert(groups.at(tag).ids.begin(), groups.at(tag).ids.end());
  if (lower_case(bare) == "all") {
    std::set<unsigned int> ids;
    for (const auto &[id, number] : numbers)
      ids.insert(id);
    if (!found.empty() && found != ids)
      throw InputError(entry, message(excerpt(bare), " may mean every ", kind, " or the group ",
                                      describe(tags), "; give numbers instead"));
    return ids;
  }
  if (tags.empty())
    refuse_unknown(*this, bare, entry);
  for (const unsigned int tag : tags)
    if (!groups.at(tag).obstacle.empty())
      throw InputError(entry, "the group " + describe({tag}) + " " + groups.at(tag).obstacle);
  return found;
}

std::string Labels::describe(const std::vector<unsigned int> &tags) const {
  constexpr std::size_t most_listed = 20;
  std::vector<std::string> items;
  for (const unsigned int tag : tags) {
    if (items.size() == most_listed)
      return message(joined(items, ", "), " and ", tags.size() - most_listed, " more");
    const std::string &name = groups.at(tag).name;
    items.push_back(tag >= first_name
                        ? excerpt(name)
                        : message(tag, name.empty() ? "" : " (" + excerpt(name) + ")"));
  }
  return joined(items, ", ");
}

} // namespace splinewave::internal
