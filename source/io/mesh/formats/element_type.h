#pragma once

#include "io/mesh/formats/scanner.h"

#include <unordered_map>

namespace splinewave::internal {

/// A kind of element in a file format: its shape, and the order in which the file lists its nodes.
class ElementType {
public:
  /// With the nodes in Gmsh's order. 0 stands for the corners alone.
  ElementType(ShapeKind kind, unsigned int n_nodes = 0);
  /// `layout` has a word for each node: the digits of the corners whose centre it is, as in
  /// "0 01 1" for a line with its middle between its ends.
  ElementType(ShapeKind kind, const std::string &layout);

  std::size_t n_nodes() const { return places.size(); }
  const Shape &shape() const { return shape_of(kind); }

  /// Calls `next_node` for the index of each node in turn.
  template <typename NextNode>
  FileElement element(std::uint64_t tag, Groups groups, const NextNode &next_node) const {
    FileElement result{&shape(), tag, std::vector<unsigned int>(n_nodes()), std::move(groups)};
    for (const unsigned int place : places)
      result.nodes[place] = next_node();
    return result;
  }

private:
  ShapeKind kind;
  /// For each node in the file, that of the shape.
  std::vector<unsigned int> places;
};

/// The elements of second order as VTK lists them, and with it Abaqus and Medit. Nothing if
/// `n_nodes` fits no such element of this shape, nor its corners.
std::optional<ElementType> vtk_layout(ShapeKind kind, std::size_t n_nodes);

/// A number in a file as the index of a node. check_nodes_exist() refuses one that is out of range.
unsigned int node_index(double number);

/// The group of an id in a file, where 0 stands for none. Refuses what is no id.
Groups groups_of_id(double id);

/// The id in a name that Gmsh gives to a group without one, such as "PhysicalSurface7".
std::optional<unsigned int> id_in_gmsh_name(std::string_view name);

/// The nodes of a format that gives each a number of its own.
class NodeTags {
public:
  void add(const Scanner &in, std::uint64_t tag, const Position &position, FileMesh &mesh);
  unsigned int find(const Scanner &in, std::uint64_t tag) const;

private:
  std::unordered_map<std::uint64_t, unsigned int> indices;
};

/// Makes one node of all that lie within `tolerance` of each other, for formats that repeat them.
void merge_coinciding_nodes(FileMesh &mesh, double tolerance = 0);

} // namespace splinewave::internal
