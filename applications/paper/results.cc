#include "results.h"

#include <splinewave/error.h>

#include <boost/format.hpp>

#include <unistd.h>

#include <charconv>
#include <cmath>
#include <cstring>
#include <fstream>

namespace splinewave::paper {
namespace {

namespace fs = std::filesystem;
using boost::format;

/// A file of ours, which its first line identifies.
struct File {
  const char *name;
  const char *first_line;
};
constexpr File paper_file = {
    "paper.csv",
    "item,quantity,degree,regularity,final_time,mu,time_elements,space_elements,value"};
constexpr File orders_file = {"orders.csv", "degree,regularity,weight,final_time,mu,time_elements,"
                                            "order_L2,order_H1,order_H2,conjectured_H1,agrees"};
constexpr File description_file = {"paper.json", R"({"format": "splinewave paper",)"};

/// The shortest text that reads back as the same number, and none for no number.
std::string exactly(std::optional<double> number) {
  if (!number)
    return {};
  std::array<char, 32> text{};
  const std::chars_format style = *number == std::floor(*number) && *number < 1e15
                                      ? std::chars_format::fixed
                                      : std::chars_format::general;
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), *number, style).ptr};
}

void check_writable(const fs::path &folder) {
  std::error_code ignored;
  fs::path existing = fs::absolute(folder);
  while (!fs::exists(fs::symlink_status(existing, ignored)))
    existing = existing.parent_path();
  if (!fs::is_directory(existing, ignored))
    throw InputError("--output", existing.string() + " is not a folder");
  if (::access(existing.c_str(), W_OK | X_OK) != 0)
    throw InputError("--output", existing.string() + ": " + std::strerror(errno));
}

void check_replaceable(const fs::path &folder, const File &file) {
  const fs::path path = folder / file.name;
  std::error_code ignored;
  std::string line;
  if (fs::is_regular_file(path, ignored))
    std::getline(std::ifstream(path), line);
  if (fs::exists(fs::symlink_status(path, ignored)) && line != file.first_line)
    throw InputError("--output", path.string() + " is in the way: this program did not write it");
}

void replace(const fs::path &folder, const File &file, const std::string &further_lines) {
  const fs::path path = folder / file.name;
  const fs::path unfinished = path.string() + ".unfinished-" + std::to_string(::getpid());
  std::ofstream stream(unfinished);
  stream << file.first_line << '\n' << further_lines;
  stream.close();
  if (!stream) {
    const std::string cause = std::strerror(errno);
    std::error_code ignored;
    fs::remove(unfinished, ignored);
    throw RunError("cannot write " + path.string() + ": " + cause);
  }
  fs::rename(unfinished, path);
}

std::string describe(const Case &point) {
  return (format("degree %d, regularity %d, T = %g") % point.degree % point.regularity %
          point.final_time)
             .str() +
         (point.mu ? (format(", mu = %g") % *point.mu).str() : "");
}

} // namespace

Results::Results(fs::path output_folder, std::ostream &tables)
    : folder(std::move(output_folder)), out(tables) {
  check_writable(folder);
  for (const File &file : {paper_file, orders_file, description_file})
    check_replaceable(folder, file);
}

void Results::begin(const Item &item) {
  out << '\n' << item.name << ": " << item.title << '\n';
  if (item.refinement == Item::Refinement::until_order_shows)
    out << "  degree regularity      weight      T     mu elements    L2    H1    H2"
           "  conjectured H1\n";
}

void Results::add(const Series &series) {
  if (series.item->refinement == Item::Refinement::until_order_shows)
    add_orders(observe_orders(series));
  else
    add_curve(series);
}

void Results::add_curve(const Series &series) {
  out << "  " << describe(series.cases.front()) << '\n';
  Values coarse;
  for (std::size_t i = 0; i < series.cases.size(); ++i) {
    const Case &point = series.cases[i];
    const Values values = series.item->compute(point);
    for (const auto &[quantity, value] : values)
      if (!std::isfinite(value))
        throw RunError((format("%s with %s has no finite %s on %d elements") % series.item->name %
                        describe(point) % quantity % point.refined_elements())
                           .str());
    out << format("  %7d elements") % point.refined_elements();
    for (std::size_t k = 0; k < values.size(); ++k) {
      const auto &[quantity, value] = values[k];
      out << format("   %s %.4e") % quantity % value;
      if (i > 0 && value > 0 && coarse[k].second > 0)
        out << format(" (order %5.2f)") %
                   order_between(series.cases[i - 1], coarse[k].second, point, value);
      else if (k + 1 < values.size())
        out << format("%14s") % "";
      paper_rows +=
          (format("%s,%s,%d,%d,%s,%s,%d,%s,%s\n") % series.item->name % quantity % point.degree %
           point.regularity % exactly(point.final_time) % exactly(point.mu) % point.time_elements %
           exactly(point.space_elements) % exactly(value))
              .str();
    }
    out << std::endl;
    coarse = values;
  }
}

void Results::add_orders(const ObservedOrders &observed) {
  const Case &point = observed.point;
  const bool known = !std::isnan(observed.orders[1]);
  const auto fill = [&](const char *pattern, const char *verdict) {
    return (format(pattern) % point.degree % point.regularity % to_string(point.weight) %
            exactly(point.final_time) % exactly(point.mu) % point.time_elements %
            observed.orders[0] % observed.orders[1] % observed.orders[2] % observed.conjectured() %
            verdict)
        .str();
  };
  const bool agrees = observed.agrees();
  out << fill("  %6d %10d %11s %6s %6s %8d %5.2f %5.2f %5.2f  %2d, %s",
              !known ? "hidden by round-off" : (agrees ? "agrees" : "differs"))
      << std::endl;
  order_rows += fill("%d,%d,%s,%s,%s,%d,%.4f,%.4f,%.4f,%d,%s\n",
                     !known ? "unknown" : (agrees ? "yes" : "no"));
}

// A table that this run has no rows for stays as it is, and so does its description.
std::vector<std::string> Results::write(Weight weight) const {
  fs::create_directories(folder);
  std::vector<std::string> written;
  if (!paper_rows.empty()) {
    replace(folder, paper_file, paper_rows);
    written.emplace_back(paper_file.name);
  }
  if (!paper_rows.empty() || !fs::exists(folder / description_file.name))
    replace(folder, description_file,
            R"( "format_version": 1, "weight": ")" + to_string(weight) + "\"}\n");
  if (!order_rows.empty()) {
    replace(folder, orders_file, order_rows);
    written.emplace_back(orders_file.name);
  }
  return written;
}

} // namespace splinewave::paper
