#include "options.h"

#include "items.h"

#include <splinewave/error.h>

#include <getopt.h>

#include <charconv>
#include <iomanip>
#include <set>
#include <sstream>

namespace splinewave::paper {
namespace {

template <typename Number>
Number read_number(const std::string &option, const std::string &text, Number least, Number most) {
  Number number = 0;
  const char *end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  if (error == std::errc() && stop == end && number >= least && number <= most)
    return number;
  std::ostringstream cause;
  cause << '"' << text << "\" is not a " << (std::is_integral_v<Number> ? "whole " : "")
        << "number from " << least << " to " << most;
  throw InputError(option, cause.str());
}

/// Ascending and without repeats.
template <typename Number>
std::vector<Number> read_list(const std::string &option, const std::string &text, Number least,
                              Number most) {
  std::set<Number> numbers;
  std::istringstream stream(text + ',');
  for (std::string part; std::getline(stream, part, ',');)
    numbers.insert(option == "--regularity" && part == "maximal"
                       ? static_cast<Number>(SplineSpace::maximal)
                       : read_number(option, part, least, most));
  return {numbers.begin(), numbers.end()};
}

Weight read_weight(const std::string &text) {
  for (const Weight weight : {Weight::exponential, Weight::none})
    if (text == to_string(weight))
      return weight;
  throw InputError("--weight", '"' + text + "\" is neither exponential nor none");
}

void set(Options &options, const std::string &option, const std::string &text) {
  if (option == "--output" && text.empty())
    throw InputError(option, "the name of the folder is empty");
  if (option == "--output")
    options.output = text;
  else if (option == "--degree")
    options.degrees = read_list(option, text, 2U, SplineSpace::max_degree);
  else if (option == "--regularity")
    options.regularities = read_list<int>(option, text, 1, SplineSpace::max_degree - 1);
  else if (option == "--final-time")
    options.final_times = read_list(option, text, 1e-6, 1e6);
  else if (option == "--mu")
    options.mus = read_list(option, text, 0., 1e30);
  else if (option == "--elements")
    options.elements = read_list(option, text, 1U, 65536U);
  else if (option == "--weight")
    options.weight = read_weight(text);
  options.help |= option == "--help";
  options.version |= option == "--version";
  options.quiet |= option == "--quiet";
}

} // namespace

Options read_options(int argc, char **argv) {
  std::vector<option> known;
  for (const char *name :
       {"output", "degree", "regularity", "final-time", "mu", "elements", "weight"})
    known.push_back({name, required_argument, nullptr, 0});
  for (const char *name : {"help", "version", "quiet"})
    known.push_back({name, no_argument, nullptr, 0});
  known.push_back({});

  Options options;
  std::set<std::string> given;
  const int not_an_option = 1;
  for (int index = 0, code = 0, word = optind;
       (code = getopt_long(argc, argv, "-:", known.data(), &index)) != -1; word = optind) {
    if (code == not_an_option) {
      options.items.emplace_back(optarg);
      continue;
    }
    if (code != 0)
      throw InputError(argv[word], code == ':' ? "it needs a value" : "no such option; see --help");
    const std::string name = std::string("--") + known[index].name;
    if (!given.insert(name).second)
      throw InputError(name, "it is given twice; put commas between the values of a list");
    set(options, name, optarg ? optarg : "");
  }
  options.items.insert(options.items.end(), argv + optind, argv + argc);
  return options;
}

std::string usage() {
  std::ostringstream text;
  text << "Usage: splinewave-paper [ITEM...] [options]\n\n"
          "Recomputes the numbers of Ferrari and Perugia's paper on the space-time spline method.\n"
          "It writes paper.csv and orders.csv, which splinewave-plot draws.\n\n"
          "Items (without any: all but remark33):\n";
  for (const Item &item : all_items())
    text << "  " << std::left << std::setw(10) << item.name << item.title << '\n';
  text << "\nOptions (a LIST has commas between its values; the defaults are the paper's):\n"
          "  --output DIR        the folder for the results (paper-output)\n"
          "  --degree LIST       2 to 12; in figures 4 to 6 also that in space, and at most 8\n"
          "  --regularity LIST   in time: 1 to degree - 1, or maximal\n"
          "  --final-time LIST\n"
          "  --mu LIST           the coefficient in u'' + mu u = f\n"
          "  --weight NAME       exponential or none\n"
          "  --elements LIST     the meshes along the horizontal axis\n"
          "  --quiet             print no tables\n"
          "  --help, --version\n\n"
          "Exit status: 0 done, 1 the run failed, 2 the input was refused.\n";
  return text.str();
}

std::string to_string(Weight weight) {
  return weight == Weight::exponential ? "exponential" : "none";
}

} // namespace splinewave::paper
