#include "io/mesh/formats/abaqus_deck.h"
#include "io/mesh/formats/abaqus_placement.h"
#include "io/mesh/formats/abaqus_tables.h"
#include "io/mesh/mesh_limits.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <algorithm>
#include <set>

namespace splinewave::internal {
namespace {

/// The digits of a name as one number, as deal.II takes them: 1 for "SS1", and 0 without any.
Groups id_in_surface_name(const std::string &name) {
  std::string digits = "0";
  std::copy_if(name.begin(), name.end(), std::back_inserter(digits), is_digit);
  const double id = to_number(digits).value_or(0);
  return groups_of_id(id <= mesh_limits::group_tag ? id : 0);
}

/// The whole number with which `name` goes on after `position`.
std::optional<unsigned int> id_from(const std::string &name, std::size_t position) {
  const std::string rest = name.substr(std::min(position, name.size()));
  const auto id = to_number(rest.substr(0, rest.find_first_not_of("0123456789")));
  return id && *id <= mesh_limits::group_tag ? std::optional<unsigned int>(*id) : std::nullopt;
}

/// The nodes, or the elements: their numbers in each instance, and their sets.
struct Catalogue {
  const char *noun;
  std::map<std::string, std::unordered_map<std::uint64_t, unsigned int>> numbers = {};
  /// By "instance.set" in lower case, or by the set alone outside of instances.
  std::map<std::string, std::vector<unsigned int>> sets = {};
  /// The names that the assembly gives. Its surfaces count with the nodes: both name boundaries.
  std::set<std::string> of_assembly = {};
};

/// Adds the cards of one placed body after the other to a mesh.
class AbaqusReader {
public:
  AbaqusReader(const MeshFile &file, const std::vector<Placement> &bodies)
      : dimension(file.dimension), members_left(file.most_bytes / 100) {
    for (const Placement &body : bodies)
      for (const Card *const card : body.cards)
        if (body.name.empty())
          (card->keyword == "elset" ? elements : nodes)
              .of_assembly.insert(
                  lower_case(card->parameter(card->keyword == "surface" ? "name" : card->keyword)));
  }

  /// Sets and surfaces may stand before what they name, so each kind of card has its turn.
  void add(const Placement &body) {
    instance = body.name;
    const auto for_each = [&](const std::set<std::string> &keywords, auto read) {
      for (const Card *const card : body.cards)
        if (keywords.count(card->keyword) > 0)
          (this->*read)(*card);
    };
    const std::size_t first_node = mesh.nodes.size();
    for_each({"node"}, &AbaqusReader::read_nodes);
    for (std::size_t node = first_node; node < mesh.nodes.size(); ++node)
      mesh.nodes[node] = body.place(mesh.nodes[node]);
    for_each({"element"}, &AbaqusReader::read_elements);
    for_each({"nset", "elset"}, &AbaqusReader::read_set);
    for_each({"solidsection", "shellsection", "membranesection"}, &AbaqusReader::read_section);
    for_each({"surface"}, &AbaqusReader::read_surface);
  }

  FileMesh finish() {
    for (const auto &[index, id] : ids)
      if (id > 0)
        add_group(mesh.elements[index].groups, id);
    for (const auto &[name, members] : node_sets)
      if (!mesh.has_name(dimension - 1, name))
        mesh.node_sets[mesh.tag_of_name(dimension - 1, name)] = members;
    for (const auto &[name, members] : in_materials)
      if (in_sets.count(name) > 0 && in_sets[name] != members)
        mesh.notices.push_back("In the mesh file, " + excerpt(name) +
                               " names a material and another element set, and stands for both.");
    return std::move(mesh);
  }

private:
  std::string key_of(std::string_view name) const {
    return lower_case(instance.empty() ? name : instance + "." + std::string(name));
  }

  /// A name of an instance serves with the instance before it, and alone unless the assembly has
  /// it.
  std::vector<std::string> names_for(const std::string &name, const Catalogue &catalogue) const {
    std::vector names{instance.empty() ? name : instance + "." + name};
    if (!instance.empty() && catalogue.of_assembly.count(lower_case(name)) == 0)
      names.push_back(name);
    return names;
  }

  void name_element(std::size_t index, const std::string &name, const Catalogue &catalogue) {
    FileElement &element = mesh.elements[index];
    for (const std::string &one : names_for(name, catalogue))
      add_group(element.groups, mesh.tag_of_name(element.shape->dimension, one));
  }

  /// Sets of sets could otherwise double with each line.
  void count_members(const DeckLine &line, double count) {
    members_left -= count;
    if (members_left < 0)
      line.refuse("the sets and surfaces have more members than fit into memory");
  }

  void add_to_set(const Card &card, Catalogue &catalogue, const std::string &name,
                  const std::vector<unsigned int> &members) {
    if (name.empty())
      return;
    std::vector<unsigned int> &set = catalogue.sets[key_of(name)];
    set.insert(set.end(), members.begin(), members.end());
    if (!card.parameter("internal").empty())
      return;
    if (&catalogue == &nodes) {
      for (const std::string &one : names_for(name, nodes))
        node_sets[one].insert(node_sets[one].end(), members.begin(), members.end());
      return;
    }
    const bool is_block = card.keyword == "element" && lower_case(name).rfind("eb", 0) == 0;
    const std::optional<unsigned int> id = is_block ? id_from(name, 2) : std::nullopt;
    const std::optional<unsigned int> gmsh_id = id_in_gmsh_name(name);
    for (const unsigned int index : members) {
      name_element(index, name, elements);
      in_sets[lower_case(name)].insert(index);
      if (id)
        ids[index] = *id;
      if (gmsh_id)
        add_group(mesh.elements[index].groups, *gmsh_id);
    }
  }

  void define(const DeckLine &line, Catalogue &catalogue, std::uint64_t number, std::size_t index) {
    if (!catalogue.numbers[lower_case(instance)].emplace(number, index).second)
      line.refuse(message(catalogue.noun, " ", number, " is defined twice"));
  }

  /// What a number or the name of a set stands for. Either may follow "instance.". In a data line,
  /// a set that is named by a number needs quotes.
  std::vector<unsigned int> members_of(const DeckLine &line, Catalogue &catalogue,
                                       const std::string &in_instance, std::string_view field) {
    std::string key = lower_case(unquoted(field));
    key.erase(std::remove(key.begin(), key.end(), '"'), key.end());
    const std::string scope = lower_case(in_instance);
    const std::size_t dot = key.rfind('.');
    const bool qualified = dot != std::string::npos && catalogue.numbers.count(key.substr(0, dot));
    const auto &numbers = catalogue.numbers[qualified ? key.substr(0, dot) : scope];
    const std::string number = key.substr(qualified ? dot + 1 : 0);
    if (to_number(number) && field.back() != '"' && line.text.front() != '*')
      if (const auto found = numbers.find(line.whole_number(number)); found != numbers.end())
        return {found->second};
    for (const std::string &name : {message(scope, ".", key), key})
      if (const auto set = catalogue.sets.find(name); set != catalogue.sets.end()) {
        count_members(line, set->second.size());
        return set->second;
      }
    line.refuse(message("there is no ", catalogue.noun, " or set ", excerpt(field)));
  }

  void read_nodes(const Card &card) {
    if (const std::string system = lower_case(card.parameter("system"));
        !system.empty() && system != "r")
      card.line.refuse("*Node with system=" + excerpt(system) + " is not supported");
    std::vector<unsigned int> members;
    for (const DeckLine &line : card.data) {
      const std::vector<std::string_view> fields = line.fields();
      if (fields.size() < 2)
        line.refuse("a node needs its number and its coordinates, between commas");
      define(line, nodes, line.whole_number(fields[0]), mesh.nodes.size());
      members.push_back(mesh.nodes.size());
      Position &node = mesh.nodes.emplace_back();
      for (std::size_t axis = 0; axis < 3 && axis + 1 < fields.size(); ++axis)
        node[axis] = line.real(fields[axis + 1]);
    }
    add_to_set(card, nodes, card.parameter("nset"), members);
  }

  /// An element goes on in the next line as long as it lacks nodes.
  void read_elements(const Card &card) {
    const std::string name = card.parameter("type");
    const std::optional<ElementType> type = abaqus_element_type(name);
    if (!type)
      card.line.refuse("the element type " + excerpt(name) + " is not supported");
    if (const std::string notice = "The mesh has axisymmetric elements, and is taken as plane.";
        lower_case(name).find("ax") != std::string::npos &&
        std::count(mesh.notices.begin(), mesh.notices.end(), notice) == 0)
      mesh.notices.push_back(notice);
    const auto &known = nodes.numbers[lower_case(instance)];
    std::vector<unsigned int> members;
    std::vector<std::uint64_t> record;
    for (const DeckLine &line : card.data) {
      for (const std::string_view field : line.fields())
        record.push_back(line.whole_number(field));
      if (record.size() <= type->n_nodes() && line.text.back() == ',' && &line != &card.data.back())
        continue;
      if (record.size() != type->n_nodes() + 1)
        line.refuse(message("an element of the type ", excerpt(name), " needs its number and ",
                            type->n_nodes(), " nodes; ",
                            record.size() > type->n_nodes() ? "from Gmsh, save high orders as .msh"
                                                            : "the file may be truncated"));
      define(line, elements, record[0], mesh.elements.size());
      members.push_back(mesh.elements.size());
      std::size_t next = 0;
      mesh.elements.push_back(type->element(record[0], {}, [&] {
        const auto found = known.find(record[++next]);
        if (found == known.end())
          line.refuse(
              message("element ", record[0], " has node ", record[next], ", which the file lacks"));
        return found->second;
      }));
      record.clear();
    }
    add_to_set(card, elements, card.parameter("elset"), members);
  }

  /// A generated range may pass over numbers that are not in use.
  void read_set(const Card &card) {
    Catalogue &catalogue = card.keyword == "nset" ? nodes : elements;
    const std::string scope =
        card.parameter("instance").empty() ? instance : card.parameter("instance");
    const auto &known = catalogue.numbers[lower_case(scope)];
    std::vector<unsigned int> members;
    if (card.keyword == "nset" && !card.parameter("elset").empty())
      for (const unsigned int index :
           members_of(card.line, elements, scope, card.parameter("elset")))
        for (const unsigned int node : mesh.elements[index].nodes)
          members.push_back(node);
    for (const DeckLine &line : card.data) {
      const std::vector<std::string_view> fields = line.fields();
      if (card.parameter("generate").empty()) {
        for (const std::string_view field : fields)
          if (!field.empty())
            for (const unsigned int member : members_of(line, catalogue, scope, field))
              members.push_back(member);
        continue;
      }
      const std::uint64_t step = fields.size() > 2 ? line.whole_number(fields[2]) : 1;
      if (fields.size() < 2 || step == 0)
        line.refuse("generate needs a first and a last number, and a step above 0");
      const std::uint64_t first = line.whole_number(fields[0]), last = line.whole_number(fields[1]);
      count_members(line, last < first ? 0 : static_cast<double>(last - first) / step);
      for (std::uint64_t number = first; number <= last; number += step)
        if (const auto found = known.find(number); found != known.end())
          members.push_back(found->second);
    }
    add_to_set(card, catalogue, card.parameter(card.keyword), members);
  }

  /// A material that is called "Rock-3" has the id 3, as in deal.II.
  void read_section(const Card &card) {
    const std::string material = card.parameter("material");
    const std::size_t hyphen = material.find('-');
    const auto id = id_from(material, hyphen == std::string::npos ? hyphen : hyphen + 1);
    for (const unsigned int index :
         members_of(card.line, elements, instance, card.parameter("elset"))) {
      in_materials[lower_case(material)].insert(index);
      if (!material.empty())
        add_group(mesh.elements[index].groups,
                  mesh.tag_of_name(mesh.elements[index].shape->dimension, material));
      if (id)
        ids[index] = *id;
    }
  }

  void add_face(const std::string &name, const FileElement &cell,
                const std::vector<unsigned int> &corners) {
    const std::array kinds{ShapeKind::point, ShapeKind::line, ShapeKind::triangle,
                           ShapeKind::quadrilateral};
    FileElement face{&shape_of(kinds[corners.size() - 1]), cell.tag, {}, id_in_surface_name(name)};
    for (const unsigned int corner : corners)
      face.nodes.push_back(cell.nodes[corner]);
    mesh.elements.push_back(std::move(face));
    name_element(mesh.elements.size() - 1, name, nodes);
  }

  /// A line names elements and a side, such as S2, or E2 on a shell. Without a side, it means all
  /// sides of a cell, or the element itself if that is a face.
  void read_surface(const Card &card) {
    const std::string name = card.parameter("name"), type = lower_case(card.parameter("type"));
    if (name.empty() || (!type.empty() && type != "element" && type != "node") ||
        card.parameters.count("combine") + card.parameters.count("crop") > 0)
      card.line.refuse("a *Surface must have a name, and list elements or nodes");
    for (const DeckLine &line : card.data) {
      const std::vector<std::string_view> fields = line.fields();
      if (fields.empty())
        continue;
      if (type == "node") {
        add_to_set(card, nodes, name, members_of(line, nodes, instance, fields[0]));
        continue;
      }
      const std::string side = fields.size() > 1 ? lower_case(fields[1]) : "";
      for (const unsigned int index : members_of(line, elements, instance, fields[0]))
        add_sides(line, name, FileElement(mesh.elements[index]), side);
    }
  }

  void add_sides(const DeckLine &line, const std::string &name, const FileElement &element,
                 const std::string &side) {
    const auto &faces = abaqus_faces(element.shape->kind);
    if (side.empty() || side == "spos" || side == "sneg") {
      if (element.shape->dimension + 1 == dimension)
        add_face(name, element, element.shape->corners_on(0));
      else if (side.empty())
        for (const std::vector<unsigned int> &corners : faces)
          add_face(name, element, corners);
      return;
    }
    const unsigned int number = id_from(side, 1).value_or(0);
    if (number < 1 || number > faces.size())
      line.refuse(message("element ", element.tag, " has no side ", excerpt(side)));
    add_face(name, element, faces[number - 1]);
  }

  unsigned int dimension;
  double members_left;
  std::string instance;
  FileMesh mesh;
  Catalogue nodes{"node"};
  Catalogue elements{"element"};
  /// By element, from its block or its material.
  std::map<std::size_t, unsigned int> ids;
  std::map<std::string, std::vector<unsigned int>> node_sets;
  /// The elements of each name, in lower case.
  std::map<std::string, std::set<unsigned int>> in_sets;
  std::map<std::string, std::set<unsigned int>> in_materials;
};

} // namespace

FileMesh read_abaqus(const MeshFile &file) {
  const AbaqusDeck deck(file);
  std::vector<std::string> notices;
  const std::vector<Placement> bodies = place_bodies(deck, file.most_bytes, notices);
  AbaqusReader reader(file, bodies);
  for (const Placement &body : bodies)
    reader.add(body);
  FileMesh mesh = reader.finish();
  mesh.notices.insert(mesh.notices.end(), notices.begin(), notices.end());
  return mesh;
}

} // namespace splinewave::internal
