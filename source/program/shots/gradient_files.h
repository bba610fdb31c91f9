#pragma once

#include "io/output/grid_sum.h"
#include "io/output/output_folder.h"
#include "program/setup/model.h"

namespace splinewave::internal {

/// The name of the result for a grid, or nothing if it has none.
std::string gradient_file_of(const GriddedModel &grid);

/**
 * The gradients on the user's grids, summed over the shots so far. All calls are collective.
 *
 * A checkpoint lists copies whose names hold the number of those shots, so the copies of the last
 * checkpoint stay whole until the next is written.
 */
class GradientFiles {
public:
  /// Reads the copies of so many shots.
  GradientFiles(const Model &model, const OutputPaths &paths, unsigned int shots_done,
                MPI_Comm communicator);

  /// Takes over what the model of this rank's group has summed up.
  void add(Model &of_group);
  /// Writes the copies, and lists them.
  void save(unsigned int shots_done, std::vector<FileRecord> &files) const;
  void remove_copies(unsigned int shots_done) const;
  void finish() const;

private:
  struct Sum {
    std::string name;
    bool by_wave_speed;
    GridSum values;
  };
  std::filesystem::path copy_of(const Sum &sum, unsigned int shots_done) const;

  std::filesystem::path folder;
  MPI_Comm communicator;
  std::vector<Sum> sums;
};

} // namespace splinewave::internal
