#include "input_test.h"
#include "reader_checks.h"

#include "io/data_files/signal_table.h"
#include "io/parameters/fingerprint.h"
#include "io/text/numbers.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <set>

using namespace splinewave::internal;
using namespace splinewave::testing;

BOOST_AUTO_TEST_SUITE(properties)

BOOST_AUTO_TEST_CASE(damaged_samples_are_read_soundly_or_refused) {
  const std::map<std::string, bool (*)(std::string_view)> readers = {
      {"text", check_text},       {"parameters", check_parameters},
      {"formula", check_formula}, {"table", check_table},
      {"wav", check_wav},         {"grid", check_grid},
      {"segy", check_segy}};
  for (const auto &[name, check] : readers)
    for (const auto &file : std::filesystem::directory_iterator(sample(name))) {
      BOOST_TEST_INFO_SCOPE(file.path());
      const std::string bytes = content(file);
      BOOST_TEST(check(bytes));
      std::mt19937 random(3);
      std::set<bool> outcomes;
      for (int i = 0; i < 500; ++i)
        outcomes.insert(check(mutated(bytes, random)));
      BOOST_TEST(outcomes.size() == 2);
    }
}

BOOST_AUTO_TEST_CASE(case_spaces_and_line_ends_do_not_change_a_problem) {
  const ScratchFolder folder;
  const auto fingerprint = [&](const std::string &text) {
    return problem_fingerprint(read_parameters(folder.write("a.prm", text)));
  };
  const std::string clean = content(sample("parameters/shot.prm")), expected = fingerprint(clean);
  const std::vector<std::string> spaces = {" ", "\t", "  ", "\u00a0", "\xa0", "\u2009", " \u200b"},
                                 ends = {"\n", "\r\n", " \r", " # note\n"};
  std::mt19937 random(4);
  for (int i = 0; i < 100; ++i) {
    std::string text;
    bool in_value = false;
    for (const char c : clean) {
      in_value = c == '=' || (in_value && (c != '\n' || text.back() == '\\'));
      if (c == ' ' || c == '\n')
        text += c == ' ' ? spaces[random() % spaces.size()] : ends[random() % ends.size()];
      else
        text += static_cast<char>(!in_value && c >= 'a' && c <= 'z' && random() % 2 ? c - 32 : c);
    }
    BOOST_TEST(fingerprint(text) == expected);
  }
}

BOOST_AUTO_TEST_CASE(random_tables_come_back_exactly) {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (int i = 0; i < 300; ++i) {
    const char delimiter = ",;\t "[i % 4], mark = delimiter != ',' && random() % 2 ? ',' : '.';
    SignalTable table = {{}, std::vector<std::vector<double>>(1 + random() % 3)};
    std::string text = random() % 2 ? "A title, with a comma\n" : "";
    for (int row = 0, rows = 2 + random() % 9; row < rows; ++row) {
      std::string line = number_text(table.times.emplace_back(row + uniform(random) / 3));
      for (std::vector<double> &column : table.columns)
        line +=
            delimiter +
            number_text(column.emplace_back(uniform(random) * std::pow(10, 20 * uniform(random))));
      std::replace(line.begin(), line.end(), '.', mark);
      text += line + (random() % 4 ? "\n" : "\n\n");
    }
    const SignalTable found = parse_signal_table(text, "f");
    BOOST_TEST((found.times == table.times && found.columns == table.columns), text);
  }
}

BOOST_AUTO_TEST_SUITE_END()
