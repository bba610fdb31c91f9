#include "io/input_test.h"

#include "io/data_files/signal_table.h"
#include "io/text/numbers.h"
#include "io/text/text_tools.h"

#include <algorithm>
#include <cmath>
#include <random>

using namespace splinewave::internal;
using namespace splinewave::testing;

BOOST_AUTO_TEST_SUITE(signals)

BOOST_AUTO_TEST_CASE(tables_as_people_save_them) {
  for (const char *const text :
       {"0,1\n0.5,-2.25", "Shot 3, 2 July\n\ntime,p\n0,1\n,\n0.5,-2.25,\n", "t;p\n0;1\n0,5;-2,25\n",
        "t (s)\tp (Pa)\n0\t1\n0,5\t\t-2,25\n", "# t p\n  0   1\n 5D-1 -2.25 # last\n",
        "\"t\",\"p\"\n\"0\",\"1\"\n\"0,5\",\"-2,25\"\n", "sep=;\n;t;p\n;0;1\n;0.5;-2.25\n",
        "p,Time [s]\n1,0\n-2.25,0.5\n", "dt,0.5\ntime,1\n0,\t1\n0.5,\t-2.25\n"}) {
    const SignalTable table = parse_signal_table(text, "f");
    BOOST_TEST(table.times == std::vector<double>({0, 0.5}), text);
    BOOST_TEST((table.columns == std::vector<std::vector<double>>{{1, -2.25}}), text);
  }
  BOOST_TEST(read_signal_table(sample("table/two-signals.csv")).columns.at(1).at(1) == 1250.5);
}

BOOST_AUTO_TEST_CASE(doubtful_tables_are_refused) {
  check_refusals([](const std::string &text) { parse_signal_table(text, "f"); },
                 {{"1\n2\n3\n", "no row of samples"},
                  {"t,p\n0,1\n", "two rows"},
                  {"0,1\n1,2,3\n", "f:2: "},
                  {"0,1\n1,\n2,3\n", "f:2: "},
                  {"0,1\n1,#N/A\n2,3\n", "f:2: \"#N/A\" in column 2"},
                  {"0,1\n1,2\n1,3\n", "f:3: the time 1 does not come after 1"},
                  {"t,p\n0,NaN\n1,2\n2,3\n", "f:2: "},
                  {"t,p\nn/a,1\n1,2\n2,3\n", "f:2: "},
                  {"0,1\n#DIV/0!,2\n2,3\n", "f:2: \"#DIV/0!\" in column 1"},
                  {"t,p,q\n0,1,\n1,2,\n", "f:1: the header names 3 columns"},
                  {"0.O,1\n1,2\n2,3\n", "f:1: "},
                  {"0,0,1,5\n0,5,2,5\n", "commas separate"},
                  {"0;1,250\n1;2,500\n", "f:1: \"1,250\" may hold"},
                  {"0,5;1.250\n1;2\n", "another decimal mark"},
                  {",t,p\n0,0.0,1\n1,0.5,2\n", "number the rows"}});
}

BOOST_AUTO_TEST_CASE(signals_reproduce_cubics_and_end_in_zero) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> step(0.1, 1);
  for (int count = 2; count < 12; ++count) {
    const auto exact = [&](double t) { return 1 + std::pow(t - 0.7, std::min(count - 1, 3)); };
    std::vector<double> times, values;
    for (int i = 0; i < count; ++i) {
      times.push_back(i == 0 ? 0.25 : times.back() + step(random));
      values.push_back(exact(times.back()));
    }
    const splinewave::TimeFunction signal = interpolate_signal(times, values);
    for (int i = 0; i <= 50; ++i) {
      const double t = times[0] + (times.back() - times[0]) * i / 50;
      BOOST_TEST(std::abs(signal(t) - exact(t)) < 1e-11);
    }
    BOOST_TEST((signal(0.24) == 0 && signal(times.back() + 1e-6) == 0));
  }
}

BOOST_AUTO_TEST_CASE(fortran_drops_the_e_of_long_exponents) {
  const SignalTable table = parse_signal_table(" 0.0E+00 -6.25-101\n 1.0D+00 1.5+100\n", "f");
  BOOST_TEST(table.columns.at(0) == std::vector<double>({-6.25e-101, 1.5e100}));
  for (const char *const text : {"1-101", "1.0-10", "1.0-010", "1.0e1-101", "2024-101"})
    BOOST_TEST(!to_printed_number(text), text);
  BOOST_TEST(!to_number("1.0-101"));
}

BOOST_AUTO_TEST_CASE(notes_beside_the_values_are_left_out) {
  for (const char *const text :
       {"t,p,note\n0,1,start\n0.5,-2.25,end\n", "t,p,note\n0,1,\"first, of 2\"\n0.5,-2.25,\n",
        "0 1 rises by 3, or 4\n0.5 -2.25\n", "name;t;p\nfirst;0;1\n;0,5;-2,25\n",
        "t\tp\tnote\n0\t1\n0.5\t-2.25\tclipped\n", "p,phase,time\n1,up,0\n-2.25,down,0.5\n",
        "0,0 1,0 a\n0,5 -2,25 b\n", "0,1,start\n0.5,-2.25,2nd\n"}) {
    const SignalTable table = parse_signal_table(text, "f");
    BOOST_TEST(table.times == std::vector<double>({0, 0.5}), text);
    BOOST_TEST((table.columns == std::vector<std::vector<double>>{{1, -2.25}}), text);
    BOOST_TEST(table.ignored.find("holds notes") != std::string::npos, text);
  }
  check_refusals([](const std::string &text) { parse_signal_table(text, "f"); },
                 {{"0,1,2\n1,2,oops\n", "f:2: "},
                  {"0,1,oops\n1,2,3\n2,3,4\n", "f:1: "},
                  {"0,1,NaN\n1,2,NaN\n", "f:1: "},
                  {"0,1,a\n1,,b\n2,3,c\n", "f:2: "}});
}

BOOST_AUTO_TEST_CASE(cut_off_signals_are_doubted) {
  const auto doubts = [](const char *text) {
    const SignalTable table = parse_signal_table(text, "f");
    return joined(doubts_about(table, {interpolate_signal(table.times, table.columns[0])}, 4), "|");
  };
  BOOST_TEST(doubts("0,0\n1,1\n2,0") == "");
  BOOST_TEST(doubts("0,1\n2,1\n4,1") == "");
  BOOST_TEST(doubts("-1,2\n1,4\n3,0")
                 .find("before 0, at -1, and the run leaves out that part, "
                       "which reaches 50%") != std::string::npos);
  BOOST_TEST(doubts("0,0\n1,4\n2,1").find("ends at 2, before the final time, with 25%") !=
             std::string::npos);
  BOOST_TEST(doubts("1,1\n2,1\n3,0").find("starts at 1 with 100%") != std::string::npos);
}

// Python's wave wrote 0, 1/2, -1/4 and -1 in the first channel, and 1/8 in any second one.
BOOST_AUTO_TEST_CASE(wav_files) {
  for (const auto &file : std::filesystem::directory_iterator(sample("wav"))) {
    const SignalTable table = read_signal_table(file);
    BOOST_TEST(table.times.at(3) == 3 / 8000., file.path());
    BOOST_TEST(table.columns.at(0) == std::vector<double>({0, 0.5, -0.25, -1}), file.path());
  }
  const std::string stereo = content(sample("wav/stereo-24.wav"));
  BOOST_TEST(parse_wav(stereo, "f").columns.at(1).at(2) == 0.125);
  check_refusals([](const std::string &bytes) { parse_wav(bytes, "f"); },
                 {{stereo.substr(0, stereo.size() - 12), "truncated"}, {"0,1\n1,2", "not a WAV"}});
}

BOOST_AUTO_TEST_SUITE_END()
