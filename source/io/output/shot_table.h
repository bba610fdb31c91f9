#pragma once

#include "io/output/file.h"
#include "io/parameters/trace_times.h"

#include <vector>

namespace splinewave::internal {

/// A table with a row for each time, which grows by the columns of one shot after the other. Until
/// it is complete, a staged file has the doubles of each shot, time by time.
class ShotTable {
public:
  /// Goes on with what `kept` describes. Each shot has columns with these `names`. Collective.
  ShotTable(const std::filesystem::path &path, const FileRecord &kept,
            std::vector<std::string> names, const SampleTimes &times, MPI_Comm communicator);

  /// The shots of all ranks, in their order. They are on the disk afterwards. Collective.
  void append(const std::vector<double> &values);
  FileRecord record() const { return file.record(); }

  /// As CSV, in pieces of bounded size. It does not communicate.
  void write(const std::filesystem::path &table) const;

private:
  std::filesystem::path path;
  OutputFile file;
  std::vector<std::string> names;
  SampleTimes times;
};

} // namespace splinewave::internal
