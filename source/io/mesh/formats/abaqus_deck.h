#pragma once

#include "io/mesh/formats/formats.h"

#include <list>

namespace splinewave::internal {

/// A line of an Abaqus file that is no comment.
struct DeckLine {
  std::string_view text;
  /// The included file that has it, or "" for the main one.
  const std::string *file;
  std::size_t number;

  /// The trimmed items between its commas. A comma at the end adds none.
  std::vector<std::string_view> fields() const;
  /// An empty field is 0.
  double real(std::string_view field) const;
  std::uint64_t whole_number(std::string_view field) const;
  [[noreturn]] void refuse(const std::string &cause) const;
};

/// A keyword line, such as "*Element, type=AC2D4", with the data lines below it.
struct Card {
  DeckLine line;
  /// Both are folded(): "solidsection".
  std::string keyword;
  std::map<std::string, std::string> parameters;
  std::vector<DeckLine> data;

  /// "" if it is not given.
  std::string parameter(const std::string &name) const;
  /// "*Solid Section"
  std::string name() const;
};

/// The cards of an Abaqus input file, in which each *Include and each `input=` is replaced by the
/// lines of its file.
class AbaqusDeck {
public:
  explicit AbaqusDeck(const MeshFile &file);
  AbaqusDeck(const AbaqusDeck &) = delete;
  AbaqusDeck &operator=(const AbaqusDeck &) = delete;

  std::vector<Card> cards;
  std::vector<std::filesystem::path> included;

private:
  void read(const std::filesystem::path &path, std::string text, const std::string &name);
  void include(const Card &card, const std::filesystem::path &folder);

  std::filesystem::path main_folder;
  double bytes_left;
  /// What the lines refer to.
  std::list<std::string> texts;
};

} // namespace splinewave::internal
