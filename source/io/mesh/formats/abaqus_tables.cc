// The names and numberings are those of the Abaqus manual's elements guide and keywords reference.
#include "io/mesh/formats/abaqus_tables.h"

#include "io/text/text_tools.h"

#include <algorithm>
#include <iterator>
#include <set>

namespace splinewave::internal {
namespace {

std::set<std::string> words_of(const std::string &text) {
  std::istringstream stream(text);
  return {std::istream_iterator<std::string>(stream), {}};
}

/// The dimension of a family of elements whose name goes on with the number of nodes.
unsigned int dimension_of(const std::string &family) {
  static const std::array<std::set<std::string>, 3> families{
      words_of("ac1d dc1d dcc1d t2d t3d r2d rb2d rb3d"),
      words_of("ac2d dc2d dcc2d emc2d cps cpe cpeg cax cgax acax dcax m3d sfm3d r3d s ds stri"),
      words_of("ac3d dc3d dcc3d emc3d ec3d fc3d c3d q3d sc css")};
  for (unsigned int index = 0; index < 3; ++index)
    if (families[index].count(family) > 0)
      return index + 1;
  return 0;
}

std::optional<ElementType> layout_of(unsigned int dimension, unsigned int n_nodes) {
  using Kind = ShapeKind;
  if (dimension == 1 && n_nodes == 3)
    return ElementType(Kind::line, "0 01 1");
  if (dimension == 3 && n_nodes == 27)
    return ElementType(Kind::hexahedron, "0 1 2 3 4 5 6 7 01 12 23 30 45 56 67 74 04 15 26 37 "
                                         "01234567 0123 4567 0145 1256 2367 0347");
  for (const Kind kind : {Kind::line, Kind::triangle, Kind::quadrilateral, Kind::tetrahedron,
                          Kind::hexahedron, Kind::prism, Kind::pyramid})
    if (shape_of(kind).dimension == dimension)
      if (auto type = vtk_layout(kind, n_nodes))
        return type;
  return std::nullopt;
}

} // namespace

std::optional<ElementType> abaqus_element_type(const std::string &name) {
  static const std::map<std::string, std::string> irregular{
      {"b21", "t2d2"}, {"b22", "t2d3"}, {"b23", "t2d2"},    {"b31", "t3d2"},
      {"b32", "t3d3"}, {"b33", "t3d2"}, {"stri65", "stri6"}};
  std::string type = lower_case(name);
  for (const auto &[start, regular] : irregular)
    if (type.rfind(start, 0) == 0)
      type = regular;
  // The family may have a digit of its own, as "c3d" does.
  for (std::size_t length = 1; length < std::min<std::size_t>(type.size(), 7); ++length)
    if (const unsigned int dimension = dimension_of(type.substr(0, length));
        dimension > 0 && is_digit(type[length]))
      return layout_of(dimension, std::stoi(type.substr(length, 3)));
  return std::nullopt;
}

const std::vector<std::vector<unsigned int>> &abaqus_faces(ShapeKind kind) {
  static const std::map<ShapeKind, std::vector<std::vector<unsigned int>>> faces{
      {ShapeKind::point, {}},
      {ShapeKind::line, corner_lists("0 1")},
      {ShapeKind::triangle, corner_lists("01 12 20")},
      {ShapeKind::quadrilateral, corner_lists("01 12 23 30")},
      {ShapeKind::tetrahedron, corner_lists("012 031 132 230")},
      {ShapeKind::hexahedron, corner_lists("0123 4765 0451 1562 2673 3740")},
      {ShapeKind::prism, corner_lists("012 354 0341 1452 2530")},
      {ShapeKind::pyramid, corner_lists("0123 041 142 243 340")}};
  return faces.at(kind);
}

bool leaves_mesh_alone(const std::string &keyword) {
  static const std::set<std::string> known = words_of(
      // The job, and what is reported.
      "heading preprint restart fileformat physicalconstants output nodeoutput elementoutput "
      "nodeprint elprint nodefile elfile timepoints filter monitor sectioncontrols controls "
      // Materials and sections.
      "material density elastic plastic hyperelastic hyperfoam viscoelastic "
      "anisotropichyperelastic "
      "acousticmedium damping expansion conductivity specificheat latentheat permeability creep "
      "porousbulkmoduli porouselastic dielectric piezoelectric electricalconductivity eos "
      "viscosity usermaterial depvar userdefinedfield uniaxialtestdata biaxialtestdata "
      "planartestdata volumetrictestdata sheartestdata druckerprager druckerpragerhardening "
      "mohrcoulomb mohrcoulombhardening ratedependent damageinitiation damageevolution "
      "concretedamagedplasticity concretecompressionhardening concretetensionstiffening "
      "inelasticheatfraction orientation distribution distributiontable hourglassstiffness "
      "transverseshearstiffness beamsection beamgeneralsection shellgeneralsection "
      "nonstructuralmass normal nodalthickness transform "
      // Loads and conditions, which the parameter file sets here.
      "amplitude initialconditions boundary cload dload dsload impedance simpedance "
      "impedanceproperty incidentwaveproperty incidentwaveinteractionproperty "
      "incidentwavefluidproperty acousticwaveformulation surfaceinteraction surfacebehavior "
      "friction filmproperty");
  return known.count(keyword) > 0;
}

} // namespace splinewave::internal
