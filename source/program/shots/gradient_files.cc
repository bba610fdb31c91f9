#include "program/shots/gradient_files.h"

#include "base/collective.h"
#include "base/message.h"

namespace splinewave::internal {
namespace {

constexpr const char *of_wave_speed = "gradient.npy";

} // namespace

std::string gradient_file_of(const GriddedModel &grid) {
  const std::string &section = grid.description().section;
  return section == "Wave speed grid" ? of_wave_speed
         : section == "Density grid"  ? "gradient-density.npy"
                                      : "";
}

GradientFiles::GradientFiles(const Model &model, const OutputPaths &paths, unsigned int shots_done,
                             MPI_Comm communicator)
    : folder(paths.staging()), communicator(communicator) {
  for (const GriddedModel &grid : model.grids())
    if (const std::string name = gradient_file_of(grid); !name.empty()) {
      sums.push_back({name, name == of_wave_speed, {grid, communicator}});
      if (shots_done > 0)
        sums.back().values.read(copy_of(sums.back(), shots_done));
    }
}

std::filesystem::path GradientFiles::copy_of(const Sum &sum, unsigned int shots_done) const {
  return folder / message(OutputPaths::scratch_prefix, shots_done, "-", sum.name);
}

void GradientFiles::add(Model &of_group) {
  if (sums.empty())
    return;
  of_group.take_gradient([&](const Position &point, double by_wave_speed, double by_density) {
    for (Sum &sum : sums)
      sum.values.add(point, sum.by_wave_speed ? by_wave_speed : by_density);
  });
  for (Sum &sum : sums)
    sum.values.collect();
}

void GradientFiles::save(unsigned int shots_done, std::vector<FileRecord> &files) const {
  for (const Sum &sum : sums)
    files.push_back(sum.values.write(copy_of(sum, shots_done)));
}

void GradientFiles::remove_copies(unsigned int shots_done) const {
  on_first_rank(communicator, [&] {
    for (const Sum &sum : sums)
      std::filesystem::remove(copy_of(sum, shots_done));
  });
}

void GradientFiles::finish() const {
  for (const Sum &sum : sums)
    sum.values.write(folder / sum.name);
}

} // namespace splinewave::internal
