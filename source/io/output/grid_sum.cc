#include "io/output/grid_sum.h"

#include "base/mail.h"
#include "io/data_files/npy_header.h"

namespace splinewave::internal {

GridSum::GridSum(GriddedModel given, MPI_Comm communicator)
    : model(std::move(given)), communicator(communicator) {
  const Share share(model.values().size(), communicator);
  own.resize(share.end - share.first);
}

void GridSum::add(const Position &point, double derivative) {
  model.weights_at(point, weights);
  for (const auto &[number, weight] : weights)
    waiting[number / block_size][number % block_size] += weight * derivative;
}

void GridSum::collect() {
  const std::uint64_t size = model.values().size(), ranks = size_of(communicator);
  Mail mail(communicator);
  for (const auto &[number, block] : waiting)
    for (std::uint64_t rank =
             std::max<std::uint64_t>(1. * number * block_size / size * ranks, 2) - 2;
         rank < ranks && Share(size, rank, ranks).first < (number + 1) * block_size; ++rank)
      if (Share(size, rank, ranks).end > number * block_size)
        mail.to(rank) << number << block;
  waiting.clear();
  const Share share(size, communicator);
  mail.deliver([&](Letter &letter, int) {
    const std::uint64_t first = letter.take<std::uint64_t>() * block_size;
    const auto block = letter.take<Block>();
    for (std::uint64_t i = std::max(first, share.first);
         i < std::min(first + block_size, share.end); ++i)
      own[i - share.first] += block[i - first];
  });
}

FileRecord GridSum::write(const std::filesystem::path &path) const {
  GridShape shape;
  for (const unsigned int axis : model.values().axes_of_array())
    shape.push_back(model.values().shape[axis]);
  OutputFile file(path, communicator);
  file.append_once(npy_start(shape, model.values().fortran_order));
  file.append({reinterpret_cast<const char *>(own.data()), own.size() * sizeof(double)});
  file.synchronize();
  return file.record();
}

/// Only the first rank is sure to see the folder, so it reads for all, a piece at a time.
void GridSum::read(const std::filesystem::path &path) {
  constexpr std::uint64_t piece = block_size << 14U;
  const std::uint64_t size = model.values().size();
  for (std::uint64_t first = 0; first < size; first += piece) {
    on_first_rank(communicator, [&] {
      const InputFile file(path);
      std::vector<double> values(std::min(piece, size - first));
      file.read(file.size() - (size - first) * sizeof(double), values.size() * sizeof(double),
                reinterpret_cast<char *>(values.data()));
      for (std::uint64_t i = 0; i < values.size(); ++i)
        waiting[(first + i) / block_size][i % block_size] = values[i];
    });
    collect();
  }
}

} // namespace splinewave::internal
