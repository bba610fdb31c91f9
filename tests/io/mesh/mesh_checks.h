#pragma once

#include "gmsh_texts.h"
#include "measures.h"

#define CHECK_NEAR(value, expected, tolerance)                                                     \
  BOOST_CHECK_SMALL((value) / (expected)-1., static_cast<double>(tolerance))

namespace splinewave::testing {

using internal::Mesh;
using internal::MeshSettings;

inline MeshSettings from_file(const std::string &path, unsigned int refinements = 0) {
  MeshSettings settings;
  settings.file = path;
  settings.refinements = refinements;
  settings.degree = 2;
  return settings;
}

inline MeshSettings from_sample(const std::string &name, unsigned int refinements = 0) {
  return from_file(sample_path(name), refinements);
}

template <int dim>
void check_volume(const MeshSettings &settings, double volume, double tolerance = 1e-12) {
  BOOST_TEST_CONTEXT(dim << "D " << settings.generator << settings.file << ", refined "
                         << settings.refinements << " + " << settings.local_refinements) {
    const Mesh<dim> mesh(settings, MPI_COMM_WORLD);
    const Measures<dim> measures(mesh);
    BOOST_TEST(measures.is_positive());
    CHECK_NEAR(measures.volume(), volume, tolerance);
    CHECK_NEAR(measures.enclosed_volume(), volume, tolerance);
    BOOST_TEST(largest_gap(mesh) < 1e-10);
  }
}

template <int dim>
std::string refusal(const MeshSettings &settings) {
  return refusal_of([&] { const Mesh<dim> mesh(settings, MPI_COMM_WORLD); });
}

} // namespace splinewave::testing
