#include "io/output/shot_table.h"

#include "base/message.h"
#include "io/output/trace_files.h"
#include "io/text/input_file.h"
#include "io/text/numbers.h"

#include <algorithm>

namespace splinewave::internal {

ShotTable::ShotTable(const std::filesystem::path &path, const FileRecord &kept,
                     std::vector<std::string> names, const SampleTimes &times,
                     MPI_Comm communicator)
    : path(path), file(path, communicator, kept), names(std::move(names)), times(times) {}

void ShotTable::append(const std::vector<double> &values) {
  file.append({reinterpret_cast<const char *>(values.data()), values.size() * sizeof(double)});
  file.synchronize();
}

void ShotTable::write(const std::filesystem::path &table) const {
  const std::size_t width = names.size(), row_bytes = width * sizeof(double);
  const std::uint64_t shots = record().length / (times.count * row_bytes);
  std::string text = "t";
  for (std::uint64_t shot = 0; shot < shots; ++shot)
    for (const std::string &name : names)
      text.append(shots > 1 ? message(",shot_", shot + 1, "_") : ",").append(name);
  OutputFile out(table);
  out.append(text + "\n");

  const InputFile in(path);
  const std::uint64_t at_a_time = 1 + Traces::values_at_a_time / 8 / (shots * width);
  for (std::uint64_t first = 0; first < times.count; first += at_a_time) {
    const std::size_t rows = std::min(at_a_time, times.count - first);
    std::vector<double> values(shots * rows * width);
    for (std::uint64_t shot = 0; shot < shots; ++shot)
      in.read((shot * times.count + first) * row_bytes, rows * row_bytes,
              reinterpret_cast<char *>(&values[shot * rows * width]));
    for (std::size_t row = 0; row < rows; ++row) {
      text = number_text(times[first + row]);
      for (std::size_t column = 0; column < shots * width; ++column)
        text.append(",").append(
            number_text(values[(column / width * rows + row) * width + column % width]));
      out.append(text + "\n");
    }
  }
  out.synchronize();
}

} // namespace splinewave::internal
