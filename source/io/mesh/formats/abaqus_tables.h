#pragma once

#include "io/mesh/formats/element_type.h"

namespace splinewave::internal {

/// For a name such as "AC3D8R". Nothing if the element fills no part of a domain or its boundary.
std::optional<ElementType> abaqus_element_type(const std::string &name);

/// The corners of the faces that Abaqus calls S1, S2 and so on.
const std::vector<std::vector<unsigned int>> &abaqus_faces(ShapeKind kind);

/// Whether a folded keyword is known to leave nodes, elements and their joints as they are.
bool leaves_mesh_alone(const std::string &keyword);

} // namespace splinewave::internal
