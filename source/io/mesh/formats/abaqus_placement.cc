#include "io/mesh/formats/abaqus_placement.h"

#include "io/mesh/formats/abaqus_tables.h"
#include "io/text/text_tools.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

namespace splinewave::internal {
namespace {

Position point_in(const DeckLine &line, std::size_t first) {
  const std::vector<std::string_view> fields = line.fields();
  Position point{};
  for (std::size_t axis = 0; axis < 3 && first + axis < fields.size(); ++axis)
    point[axis] = line.real(fields[first + axis]);
  return point;
}

/// The first line is the shift. The second has two points on the axis, and the angle in degrees.
void read_position(const Card &card, Placement &body) {
  const auto is_rotation = [](const DeckLine &line) { return line.fields().size() == 7; };
  for (const DeckLine &line : card.data) {
    if (line.fields().size() <= 3 && &line == &card.data.front()) {
      body.shift = point_in(line, 0);
      continue;
    }
    body.pivot = point_in(line, 0);
    body.axis = difference(point_in(line, 3), body.pivot);
    const double length = length_of(body.axis);
    if (!is_rotation(line) || &line != &card.data.back() || !(length > 0))
      line.refuse("an *Instance takes a shift, and then two points of an axis with an angle");
    for (double &component : body.axis)
      component /= length;
    body.angle = point_in(line, 6)[0] * M_PI / 180;
  }
}

bool describes_mesh(const std::string &keyword) {
  static const std::set<std::string> keywords{"node",         "element",        "nset",
                                              "elset",        "surface",        "solidsection",
                                              "shellsection", "membranesection"};
  return keywords.count(keyword) > 0;
}

/// Sorts the cards into parts, instances and the rest.
class Sorter {
public:
  void add(const Card &card) {
    const std::string &keyword = card.keyword;
    if (keyword == "part" || keyword == "instance") {
      begin(card);
    } else if (keyword == "endpart" || keyword == "endinstance") {
      open = nullptr;
    } else if (in_step || keyword == "step") {
      in_step = keyword != "endstep";
      ignored.emplace("step", "*Step");
    } else if (describes_mesh(keyword)) {
      (open != nullptr ? *open : outside).cards.push_back(&card);
    } else if (leaves_mesh_alone(keyword)) {
      if (keyword != "heading" && keyword != "preprint")
        ignored.emplace(keyword, card.name());
    } else if (keyword != "assembly" && keyword != "endassembly" &&
               (keyword != "system" || !card.data.empty())) {
      card.line.refuse("the keyword " + excerpt(card.name()) +
                       " is not supported, and may change the mesh; remove it if it does not");
    }
  }

  std::list<Placement> parts;
  /// Each with the card that names its part.
  std::list<std::pair<Placement, const Card *>> instances;
  Placement outside;
  /// As they are written, by their folded keyword.
  std::map<std::string, std::string> ignored;

private:
  void begin(const Card &card) {
    const Placement body{card.parameter("name")};
    if (!names.insert(card.keyword + lower_case(body.name)).second)
      card.line.refuse("the name " + excerpt(body.name) + " is given twice");
    if (card.keyword == "part") {
      open = &parts.emplace_back(body);
    } else {
      open = &instances.emplace_back(body, &card).first;
      read_position(card, *open);
    }
  }

  Placement *open = nullptr;
  bool in_step = false;
  std::set<std::string> names;
};

} // namespace

/// By Rodrigues' formula: r cos a + (n x r) sin a + n (n . r) (1 - cos a).
Position Placement::place(const Position &point) const {
  Position moved = {point[0] + shift[0], point[1] + shift[1], point[2] + shift[2]};
  if (angle == 0)
    return moved;
  const Position r = difference(moved, pivot);
  const double along = std::inner_product(r.begin(), r.end(), axis.begin(), 0.);
  for (unsigned int i = 0; i < 3; ++i) {
    const unsigned int j = (i + 1) % 3, k = (i + 2) % 3;
    moved[i] = pivot[i] + r[i] * std::cos(angle) +
               (axis[j] * r[k] - axis[k] * r[j]) * std::sin(angle) +
               axis[i] * along * (1 - std::cos(angle));
  }
  return moved;
}

std::vector<Placement> place_bodies(const AbaqusDeck &deck, double most_bytes,
                                    std::vector<std::string> &notices) {
  Sorter sorted;
  for (const Card &card : deck.cards)
    sorted.add(card);
  std::vector<Placement> bodies;
  if (sorted.instances.empty())
    bodies.assign(sorted.parts.begin(), sorted.parts.end());
  std::map<std::string, const Placement *> parts;
  for (const Placement &part : sorted.parts)
    parts[lower_case(part.name)] = &part;
  constexpr double bytes_of_line = 400;
  for (auto &[body, card] : sorted.instances) {
    const auto part = parts.find(lower_case(card->parameter("part")));
    if (part == parts.end())
      card->line.refuse("the file has no part " + excerpt(card->parameter("part")));
    body.cards.insert(body.cards.begin(), part->second->cards.begin(), part->second->cards.end());
    for (const Card *const copied : body.cards)
      most_bytes -= bytes_of_line * (1 + copied->data.size());
    if (most_bytes < 0)
      card->line.refuse("the instances have more nodes and elements than fit into memory");
    bodies.push_back(std::move(body));
  }
  // A lone part shares its numbers with the cards around it.
  if (sorted.instances.empty() && bodies.size() == 1) {
    bodies[0].name.clear();
    bodies[0].cards.insert(bodies[0].cards.end(), sorted.outside.cards.begin(),
                           sorted.outside.cards.end());
  } else {
    bodies.push_back(std::move(sorted.outside));
  }
  std::vector<std::string> names;
  for (const auto &[keyword, name] : sorted.ignored)
    names.push_back(name);
  if (!names.empty())
    notices.push_back("The parameter file sets the medium and the conditions, so these keywords of "
                      "the mesh file are ignored: " +
                      joined(names, ", ") + ".");
  return bodies;
}

} // namespace splinewave::internal
