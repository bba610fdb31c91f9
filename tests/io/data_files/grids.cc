#include "io/input_test.h"

#include "io/data_files/gridded_model.h"

#include <algorithm>
#include <cmath>
#include <random>

using namespace splinewave::internal;
using namespace splinewave::testing;

namespace {

template <typename Number = float>
std::string raw(const std::vector<Number> &values, bool big_endian = false) {
  std::string bytes(reinterpret_cast<const char *>(values.data()), sizeof(Number) * values.size());
  for (auto value = bytes.begin(); big_endian && value != bytes.end(); value += sizeof(Number))
    std::reverse(value, value + sizeof(Number));
  return bytes;
}

GridDescription plane(const std::filesystem::path &file, std::vector<std::uint64_t> shape = {}) {
  return {"Density grid", 2, file, std::move(shape), {}, {1, 1}};
}

const std::vector<Box> everywhere = {{{-99, -99, -99}, {99, 99, 99}}};

/// The points at which `condition` holds are in the mesh.
GriddedModel::MeshTest where(const std::function<bool(const Position &)> &condition) {
  return [=](const std::vector<Position> &points) {
    std::vector<int> owners(points.size());
    std::transform(points.begin(), points.end(), owners.begin(),
                   [&](auto &x) { return condition(x) ? 0 : -1; });
    return owners;
  };
}

/// For a mesh that fills the box from 0 to `corner`.
GriddedModel load(const GridDescription &grid, const Position &corner = {1, 1, 1}) {
  GriddedModel model(grid, {{}, corner});
  model.check_against_mesh(everywhere,
                           where([&](auto &x) { return x[0] <= corner[0] && x[1] <= corner[1]; }));
  return model;
}

} // namespace

BOOST_AUTO_TEST_SUITE(grids)

BOOST_AUTO_TEST_CASE(grids_reproduce_trilinear_functions, *boost::unit_test::tolerance(1e-13)) {
  const ScratchFolder folder;
  const auto exact = [](double i, double j, double k) { return 1 + i + 3 * j * k + 5 * i * j * k; };
  for (const FastestAxis axis : {FastestAxis::first, FastestAxis::last}) {
    std::vector<float> values(24);
    for (int i = 0; i < 2; ++i)
      for (int j = 0; j < 3; ++j)
        for (int k = 0; k < 4; ++k)
          values[axis == FastestAxis::first ? i + 2 * j + 6 * k : 12 * i + 4 * j + k] =
              static_cast<float>(exact(i, j, k));
    const GridDescription grid = {
        "g", 3, folder.write("g.bin", raw(values)), {2, 3, 4}, {1, 2, 3}, {2, 0.5, -1}, axis, 10};
    const GriddedModel model(grid, {{1, 2, 0}, {3, 3, 3 + 1e-12}});
    BOOST_TEST(model({1.5, 2.75, 0.5}) == 10 * exact(0.25, 1.5, 2.5));
    BOOST_TEST(model({3, 3, 0}) == 10 * exact(1, 2, 3));
    BOOST_TEST(model({1, 2, 3}) == 10 * exact(0, 0, 0));
    check_refused(
        [&] {
          GriddedModel(grid, {{1, 2, 0}, {3.01, 3, 3}});
        },
        "does not cover the mesh");
    check_refused([&] { model({0, 2, 0}); }, "does not cover the point (0, 2, 0)");
  }
}

BOOST_AUTO_TEST_CASE(a_large_grid_is_right_across_tiles_and_read_only_where_it_is_used,
                     *boost::unit_test::tolerance(1e-13)) {
  const ScratchFolder folder;
  const auto exact = [](const Position &x) { return 1 + x[0] + 3 * x[1] * x[2]; };
  std::mt19937 random(15);
  for (const FastestAxis axis : {FastestAxis::first, FastestAxis::last}) {
    constexpr std::uint64_t n = 131;
    std::vector<float> values(n * n * n);
    for (std::uint64_t i = 0; i < values.size(); ++i) {
      const std::array<std::uint64_t, 3> at = {i % n, i / n % n, i / n / n};
      const bool x_first = axis == FastestAxis::first;
      values[i] = exact({1. * at[x_first ? 0 : 2], 1. * at[1], 1. * at[x_first ? 2 : 0]});
    }
    const GridDescription grid = {"g",       3,   folder.write("g.bin", raw(values)), {n, n, n}, {},
                                  {1, 1, 1}, axis};
    const GriddedModel model(grid, {{}, {130, 130, 130}});
    model.check_against_mesh({{{40, 40, 40}, {60, 60, 60}}}, {});
    BOOST_TEST(model.bytes() == 4U * 24 * 24 * 128);
    std::uniform_real_distribution<double> anywhere(0, 130);
    for (int trial = 0; trial < 5000; ++trial) {
      const Position x = {anywhere(random), anywhere(random), anywhere(random)};
      BOOST_TEST(model(x) == exact(x));
    }
  }
}

BOOST_AUTO_TEST_CASE(edge_values_continue_as_in_a_padded_grid,
                     *boost::unit_test::tolerance(1e-13)) {
  const ScratchFolder folder;
  const std::vector<float> values = {1, 2, 4, 8, 16, 32};
  std::vector<float> padded_values;
  for (int i = -2; i < 4; ++i)
    for (int j = -2; j < 5; ++j)
      padded_values.push_back(values[3 * std::clamp(i, 0, 1) + std::clamp(j, 0, 2)]);
  GridDescription bare = plane(folder.write("bare", raw(values)), {2, 3});
  GridDescription padded = plane(folder.write("padded", raw(padded_values)), {6, 7});
  bare.spacing = padded.spacing = {1, -1};
  padded.origin = {-2, 2};
  const Box mesh = {{-2, -4}, {3, 2}};
  check_refused([&] { GriddedModel(bare, mesh); }, "Outside = edge");

  bare.outside = Outside::edge;
  const GriddedModel continued(bare, mesh), expected(padded, mesh);
  BOOST_TEST(continued.check_against_mesh(everywhere, {}).at(0).find("covers little") !=
             std::string::npos);
  for (int i = 0; i <= 15; ++i)
    for (int j = 0; j <= 15; ++j) {
      const Position point = {i / 3. - 2, 0.4 * j - 4};
      BOOST_TEST(continued(point) == expected(point));
    }
  BOOST_TEST(continued({1e300, -1e300}) == 32);
  check_refused([&] { GriddedModel(bare, {{0, 0}, {1, 2}}); }, "covers no part of the mesh");
}

// NumPy wrote each sample from [[1, 2, 3], [11, 12, 13]].
BOOST_AUTO_TEST_CASE(npy_files) {
  for (const auto &file : std::filesystem::directory_iterator(sample("grid")))
    BOOST_TEST(load(plane(file))({0.5, 1.5}) == 7.5, file.path());
  GridDescription image = plane(sample("grid/c-float32.npy"), {3, 2});
  image.fastest_axis = FastestAxis::first;
  BOOST_TEST(load(image)({1.5, 0.5}) == 7.5);
}

BOOST_AUTO_TEST_CASE(bad_grids_are_refused_by_name) {
  const ScratchFolder folder;
  const std::string npy = content(sample("grid/c-float32.npy"));
  std::string complex = npy;
  complex.replace(complex.find("<f4"), 3, "<c8");
  check_refusals(
      [&](const std::string &bytes) {
        load(plane(folder.write("g", bytes), {2, 3}));
      },
      {{raw({1, 2, 3, 4, 5}), "Density grid/File: "},
       {raw(std::vector<float>(12, 1)), "float64"},
       {raw(std::vector<float>(8, 1)), "record markers"},
       {raw(std::vector<float>(10, 1)), "record markers"},
       {raw({1, 2, 3, 4, 1e20, 6}), "1e+20 at index (1, 1) is a fill value"},
       {raw({1, 2, 3, 4, 0, 6}), "the value 0 at index (1, 1)"},
       {raw({1, NAN, 3, 4, 5, 6}), "index (0, 1) is not positive and finite"},
       {npy.substr(0, npy.size() - 1), "23 bytes of values, not 24"},
       {npy.substr(0, 40), "cut off"},
       {complex, "\"<c8\""}});
  check_refused([&] { load(plane(sample("grid/c-float32.npy"), {3, 2})); }, "(2, 3)");
  check_refused([&] { load(plane(folder.write("g", "1234"))); }, "needs a Shape");
  check_refused([&] { load(plane(folder.path / "g", {1ULL << 32, 1ULL << 32})); }, "limit");
}

BOOST_AUTO_TEST_CASE(raw_values_of_another_type_are_refused_until_it_is_named) {
  const ScratchFolder folder;
  std::mt19937 random(6);
  for (int trial = 0; trial < 50; ++trial) {
    std::vector<std::int32_t> whole(12);
    std::generate(whole.begin(), whole.end(), [&] { return 300 + random() % 6000; });
    std::vector<float> reals(whole.begin(), whole.end());
    for (float &value : reals)
      value += trial % 2 == 0 ? 0 : 0.3F;
    const std::array<std::array<std::string, 3>, 3> files = {
        {{raw(reals, true), ">f4", "with Type = float32 and Byte order = big"},
         {raw(whole), "<i4", "with Type = int32 and Byte order = little"},
         {raw(whole, true), ">i4", "with Type = int32 and Byte order = big"}}};
    for (const auto &[bytes, type, cure] : files) {
      GridDescription grid = plane(folder.write("g", bytes), {3, 4});
      check_refused([&] { load(grid); }, cure);
      grid.raw_type = type;
      BOOST_TEST(std::floor(load(grid)({1, 1})) == whole[5]);
    }
  }
  const auto doubts = [&](const std::string &bytes, const char *type) {
    GridDescription grid = plane(folder.write("g", bytes), {2, 2});
    grid.raw_type = type;
    const auto notices = load(grid).check_against_mesh(everywhere, {});
    return notices.empty() ? "" : notices[0];
  };
  const std::vector<std::int16_t> layers = {1800, 1800, 3600, 3600};
  const std::vector<std::int16_t> slope = {1501, 1517, 1535, 1552};
  for (const auto &shorts : {layers, slope}) {
    BOOST_TEST(doubts(raw(shorts, true), "<u2").find("Byte order = big") != std::string::npos);
    BOOST_TEST(doubts(raw(shorts, true), ">u2") == "");
  }
  check_refused([&] { doubts(raw({1500, 1500, 2500, 2500}), "<i4"); }, "Type = float32");
  BOOST_TEST(doubts(raw({1500, 1500, 2500, 1e8}), "<f4").find("missing data") != std::string::npos);
  // Air and steel in tonnes a cubic millimetre.
  const GridDescription tiny =
      plane(folder.write("g", raw({1.2e-12, 1.2e-12, 8e-9, 8e-9})), {2, 2});
  BOOST_TEST(load(tiny)({1, 0}) == 8e-9F);
}

BOOST_AUTO_TEST_CASE(gaps_outside_the_mesh_do_not_matter, *boost::unit_test::tolerance(1e-13)) {
  const ScratchFolder folder;
  for (const float gap : {0.F, -9999.F, NAN, 1e20F, 1e10F}) {
    std::vector<float> values;
    for (int i = 0; i < 6; ++i)
      for (int j = 0; j < 6; ++j)
        values.push_back(i + j <= 5 ? 1500 : gap);
    const GriddedModel model(plane(folder.write("g", raw(values)), {6, 6}), {{}, {5, 5}});
    const auto below = [](double top) { return where([=](auto &x) { return x[0] + x[1] < top; }); };
    BOOST_TEST(model.check_against_mesh(everywhere, below(5.9)).empty());
    BOOST_TEST(model.check_against_mesh(everywhere, below(6.1)).size() == 1U);
    for (const Position &point : {Position{2.9, 2.9}, Position{3, 3}, Position{3.2, 3.1}})
      BOOST_TEST(model(point) == 1500);
    check_refused([&] { model.check_against_mesh(everywhere, below(7.1)); },
                  "lies in the mesh at (1, 5)");
    check_refused([&] { model({4.9, 4.9}); }, "the mesh reaches there");
  }
}

BOOST_AUTO_TEST_CASE(fortran_order_with_x_first_is_never_guessed) {
  GridDescription grid = plane(sample("grid/fortran-float64.npy"));
  grid.fastest_axis = FastestAxis::first;
  BOOST_TEST(load(grid, {1, 2})({0, 2}) == 3);
  BOOST_TEST(load(grid, {2, 1})({2, 0}) == 3);
  check_refused([&] { load(grid, {1, 1}); }, "Fastest axis = first does not tell");
  grid.shape = {3, 2};
  BOOST_TEST(load(grid, {1, 1})({2, 1}) == 13);
}

// segyio wrote 1500 + 100 i + 10 j + k, with 2 by 3 values in 2D, and 2 by 3 by 4 in 3D.
BOOST_AUTO_TEST_CASE(segy_files) {
  for (const char *const name : {"ibm.sgy", "ieee-little-endian.segy", "int16.sgy"})
    BOOST_TEST(load(plane(sample("segy") / name))({0.5, 1.5}) == 1565, name);
  GridDescription cube = {"g", 3, sample("segy/cube.sgy"), {}, {}, {1, 1, 1}};
  BOOST_TEST(load(cube)({1, 2, 3}) == 1623);
  BOOST_TEST(load(cube).check_against_mesh(everywhere, {}).empty());
  cube.fastest_axis = FastestAxis::first;
  BOOST_TEST(load(cube)({2, 1, 3}) == 1623);
  BOOST_TEST(load(cube).check_against_mesh(everywhere, {}).at(0).find("another way") !=
             std::string::npos);

  const ScratchFolder folder;
  const std::string ibm = content(sample("segy/ibm.sgy"));
  check_refusals([&](const std::string &bytes) { load(plane(folder.write("g.sgy", bytes))); },
                 {{ibm.substr(0, ibm.size() - 4), "truncated"},
                  {ibm.substr(0, 3000), "too short"},
                  {std::string(ibm).replace(3225, 1, "\4"), "sample format is 4"},
                  {content(cube.file), "2 lines of traces, but Dimension is 2"}});
  check_refused([&] { load(plane(sample("segy/ibm.sgy"), {3, 2})); }, "(2, 3)");
  BOOST_TEST(load(plane(folder.write("raw.sgy", raw({1, 2, 3, 4})), {2, 2}))({1, 0}) == 3);
}

BOOST_AUTO_TEST_SUITE_END()
