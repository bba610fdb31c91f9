#pragma once

#include "io/mesh/coarse_mesh.h"
#include "io/mesh/formats/formats.h"

#include <boost/test/unit_test.hpp>

#include <fstream>
#include <iterator>

namespace splinewave::testing {

inline std::string sample_path(const std::string &name) {
  return SPLINEWAVE_MESH_SAMPLES "/" + name;
}

inline std::string sample(const std::string &name) {
  std::ifstream file(sample_path(name), std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

inline std::string replaced(std::string text, const std::string &from, const std::string &to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

/// A file of format 2.2. A node is "x y z"; an element is "type n_tags tags... nodes...".
inline std::string gmsh_text(const std::vector<std::string> &nodes,
                             const std::vector<std::string> &elements) {
  const auto section = [](const std::string &name, const std::vector<std::string> &lines) {
    std::string text = internal::message("$", name, "\n", lines.size(), "\n");
    for (std::size_t line = 0; line < lines.size(); ++line)
      text += internal::message(line + 1, " ", lines[line], "\n");
    return text + "$End" + name + "\n";
  };
  return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + section("Nodes", nodes) +
         section("Elements", elements);
}

/// The message of the InputError that `work` throws.
template <typename Work>
std::string refusal_of(const Work &work) {
  try {
    work();
  } catch (const InputError &error) {
    return error.what();
  }
  return "it was accepted";
}

inline boost::test_tools::predicate_result contains(const std::string &text,
                                                    const std::string &part) {
  boost::test_tools::predicate_result result(text.find(part) != std::string::npos);
  result.message() << "'" << text << "' lacks '" << part << "'";
  return result;
}

} // namespace splinewave::testing

#define CHECK_CONTAINS(text, part) BOOST_CHECK(testing::contains(text, part))
#define CHECK_REFUSED(call, part) CHECK_CONTAINS(testing::refusal_of([&] { call; }), part)
