#include "io/output/checkpoint.h"

#include "base/assertion.h"
#include "base/collective.h"
#include "base/message.h"

#include <splinewave/error.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <fstream>
#include <numeric>

namespace splinewave {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SolverReport, slabs, iterations, spatial_solves, residual)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SolverState::Adaptation, stride, peak, saved_elements)

namespace internal {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Attempt, number, aim, last_aim, last_estimate, last_cost,
                                   short_of_memory)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(FileRecord, name, length, checksum)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CheckpointHeader, fingerprint, finished, elements_per_slab,
                                   elements, elements_done, report, seconds, files, snapshots,
                                   error_sums)

namespace {

namespace fs = std::filesystem;

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "checkpoints are little-endian");

struct Preamble {
  std::array<char, 20> magic = {"splinewave restart\n"};
  std::uint32_t version = 2;
  std::uint64_t header_length = 0;
  std::uint64_t records = 0;
  /// Version 1 has neither this count nor such records.
  std::uint64_t memory_records = 0;

  std::size_t length() const {
    return sizeof(Preamble) - (version == 1 ? sizeof(memory_records) : 0);
  }
};

struct Record {
  CheckpointKey key;
  std::uint32_t padding;
  double value;
  double velocity;
};

struct MemoryRecord {
  CheckpointKey key;
  std::uint32_t variable;
  double value;
};

static_assert(sizeof(Preamble) == 48 && sizeof(Record) == 40 && sizeof(MemoryRecord) == 32);

constexpr std::size_t records_per_block = 1 << 16;

template <typename Plain>
std::string_view bytes_of(const Plain *data, std::size_t count = 1) {
  return {reinterpret_cast<const char *>(data), count * sizeof(Plain)};
}

template <typename Plain>
bool read_into(std::istream &file, Plain *data, std::size_t count = 1) {
  return static_cast<bool>(file.read(reinterpret_cast<char *>(data), count * sizeof(Plain)));
}

[[noreturn]] void refuse(const fs::path &path, const std::string &cause) {
  throw InputError("--resume", message("the checkpoint ", path.string(), " ", cause));
}

/// Leaves the file at its header.
Preamble read_preamble(std::istream &file, const fs::path &path) {
  Preamble preamble;
  if (!read_into(file, &preamble) || preamble.magic != Preamble().magic)
    refuse(path, "is damaged: it does not begin like a checkpoint");
  if (preamble.version < 1 || preamble.version > Preamble().version)
    refuse(path, message("is damaged or comes from a later release: its format version is ",
                         preamble.version, ", and this release reads 1 to ", Preamble().version));
  if (preamble.version == 1)
    preamble.memory_records = 0;
  file.seekg(preamble.length());
  return preamble;
}

std::string verified_header(const fs::path &path) {
  std::ifstream file(path, std::ios::binary);
  if (!file || !fs::is_regular_file(path))
    refuse(path, "cannot be read");
  const Preamble preamble = read_preamble(file, path);

  std::uint32_t stored = 0;
  const std::uint64_t length = fs::file_size(path) - sizeof(stored);
  if (std::max({preamble.header_length, preamble.records, preamble.memory_records}) > length ||
      preamble.length() + preamble.header_length + preamble.records * sizeof(Record) +
              preamble.memory_records * sizeof(MemoryRecord) !=
          length)
    refuse(path, "is damaged: its length is wrong");
  const auto checksum = checksum_of_file(path, length);
  if (!checksum || !read_into(file.seekg(length), &stored) || checksum->checksum() != stored)
    refuse(path, "is damaged: its checksum is wrong");

  std::string header(preamble.header_length, ' ');
  read_into(file.seekg(preamble.length()), header.data(), header.size());
  return header;
}

/// Hands the records of all ranks to `use` on rank 0, a block at a time. Each rank has `count` of
/// them, which `next` returns in turn. Neither function may throw.
template <typename Next>
void stream_to_first_rank(MPI_Comm communicator, std::size_t count, const Next &next,
                          const std::function<void(std::string_view)> &use) {
  using Plain = decltype(next());
  constexpr int tag = 7301;
  const bool first = rank_of(communicator) == 0;
  std::vector<Plain> block(records_per_block);
  // A block that is not full ends a rank's records.
  for (std::size_t begin = 0; begin <= count; begin += records_per_block) {
    const std::size_t filled = std::min(records_per_block, count - begin);
    std::generate_n(block.begin(), filled, next);
    const std::string_view bytes = bytes_of(block.data(), filled);
    if (first)
      use(bytes);
    else
      MPI_Ssend(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, 0, tag, communicator);
  }
  constexpr int full = records_per_block * sizeof(Plain);
  for (int sender = 1; first && sender < size_of(communicator); ++sender)
    for (int received = full; received == full;) {
      MPI_Status status;
      MPI_Recv(block.data(), full, MPI_BYTE, sender, tag, communicator, &status);
      MPI_Get_count(&status, MPI_BYTE, &received);
      use(bytes_of(block.data(), received / sizeof(Plain)));
    }
}

/// Shows the next `count` records of the file on rank 0 to `use` on every rank.
template <typename Plain, typename Use>
void stream_to_all_ranks(MPI_Comm communicator, std::istream &file, const fs::path &path,
                         std::uint64_t count, const Use &use) {
  std::vector<Plain> block;
  for (std::uint64_t left = count; left > 0; left -= block.size()) {
    block.resize(std::min<std::uint64_t>(left, records_per_block));
    on_first_rank(communicator, [&] {
      if (!read_into(file, block.data(), block.size()))
        refuse(path, "cannot be read");
    });
    MPI_Bcast(block.data(), static_cast<int>(block.size() * sizeof(Plain)), MPI_BYTE, 0,
              communicator);
    for (const Plain &record : block)
      use(record);
  }
}

std::uint64_t count_on_all_ranks(MPI_Comm communicator, std::size_t own) {
  return static_cast<std::uint64_t>(sum_over(communicator, static_cast<double>(own)));
}

/// Where each variable begins if all are listed one after another, and last their total length.
std::vector<std::size_t> memory_offsets(const CheckpointUnknowns &unknowns) {
  std::vector<std::size_t> offsets = {0};
  for (const std::vector<unsigned int> &positions : unknowns.memory)
    offsets.push_back(offsets.back() + positions.size());
  return offsets;
}

/// Whether the file's records and the values that the ranks looked for pair off. Collective.
bool pair_off(MPI_Comm communicator, std::uint64_t records, const std::vector<bool> &found) {
  const bool missing = on_any_rank(communicator, std::count(found.begin(), found.end(), false) > 0);
  return count_on_all_ranks(communicator, found.size()) == records && !missing;
}

/// Finds the position of an unknown in a LocalVector by its key. The keys must outlive it.
class KeyIndex {
public:
  explicit KeyIndex(const std::vector<CheckpointKey> &keys) : keys(keys), order(keys.size()) {
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](auto a, auto b) { return keys[a] < keys[b]; });
  }

  /// Nothing for an unknown that this rank does not own.
  std::optional<unsigned int> position(const CheckpointKey &key) const {
    const auto is_before = [&](unsigned int i, const CheckpointKey &other) {
      return keys[i] < other;
    };
    const auto place = std::lower_bound(order.begin(), order.end(), key, is_before);
    return place != order.end() && keys[*place] == key ? std::optional(*place) : std::nullopt;
  }

private:
  const std::vector<CheckpointKey> &keys;
  std::vector<unsigned int> order;
};

/// Reads the memory variables from the next `records` of the file on rank 0. Collective.
std::vector<std::vector<double>> read_memory_variables(MPI_Comm communicator, std::istream &file,
                                                       const fs::path &path, std::uint64_t records,
                                                       const CheckpointUnknowns &unknowns,
                                                       const KeyIndex &index) {
  std::vector<std::vector<double>> memory;
  memory.reserve(unknowns.memory.size());
  for (const std::vector<unsigned int> &positions : unknowns.memory)
    memory.emplace_back(positions.size());
  const std::vector<std::size_t> offsets = memory_offsets(unknowns);
  std::vector<bool> found(offsets.back());
  stream_to_all_ranks<MemoryRecord>(
      communicator, file, path, records, [&](const MemoryRecord &record) {
        const auto position = index.position(record.key);
        if (!position || record.variable >= memory.size())
          return;
        const std::vector<unsigned int> &positions = unknowns.memory[record.variable];
        const auto place = std::lower_bound(positions.begin(), positions.end(), *position);
        if (place == positions.end() || *place != *position)
          return;
        const std::size_t i = place - positions.begin();
        memory[record.variable][i] = record.value;
        found[offsets[record.variable] + i] = true;
      });
  if (!pair_off(communicator, records, found))
    refuse(path, "holds the memory variables of another absorbing layer, wall or Q");
  return memory;
}

} // namespace

void write_checkpoint(MPI_Comm communicator, const fs::path &path, const CheckpointHeader &header,
                      const CheckpointUnknowns &unknowns, const SolverState &state) {
  SPLINEWAVE_ASSERT(state.memory.size() == unknowns.memory.size());
  const std::size_t memory_values = memory_offsets(unknowns).back();
  Preamble preamble;
  preamble.records = count_on_all_ranks(communicator, unknowns.keys.size());
  preamble.memory_records = count_on_all_ranks(communicator, memory_values);
  std::optional<OutputFile> file;
  on_first_rank(communicator, [&] {
    nlohmann::json fields = header;
    fields["graded_elements"] = header.graded_elements;
    fields["choices"] = header.choices;
    fields["attempt"] = header.attempt;
    fields["adaptation"] = header.adaptation;
    const std::string text = fields.dump();
    preamble.header_length = text.size();
    file.emplace(path);
    file->append(bytes_of(&preamble));
    file->append(text);
  });
  // After a failure rank 0 goes on receiving, because the others wait in their sends.
  std::exception_ptr failure;
  const auto append = [&](std::string_view bytes) {
    try {
      if (!failure)
        file->append(bytes);
    } catch (...) {
      failure = std::current_exception();
    }
  };
  std::size_t unknown = 0;
  const auto next_record = [&] {
    const std::size_t i = unknown++;
    return Record{unknowns.keys[i], 0, state.value[i], state.velocity[i]};
  };
  stream_to_first_rank(communicator, unknowns.keys.size(), next_record, append);
  std::uint32_t variable = 0;
  std::size_t entry = 0;
  const auto next_memory_record = [&] {
    for (; entry == unknowns.memory[variable].size(); entry = 0)
      ++variable;
    const std::size_t i = entry++;
    return MemoryRecord{unknowns.keys[unknowns.memory[variable][i]], variable,
                        state.memory[variable][i]};
  };
  stream_to_first_rank(communicator, memory_values, next_memory_record, append);
  on_first_rank(communicator, [&] {
    if (failure)
      std::rethrow_exception(failure);
    const std::uint32_t checksum = file->record().checksum;
    file->append(bytes_of(&checksum));
    file->synchronize();
  });
}

CheckpointHeader read_checkpoint_header(MPI_Comm communicator, const fs::path &path) {
  std::string text;
  unsigned int version = 0;
  on_first_rank(communicator, [&] {
    text = verified_header(path);
    std::ifstream file(path, std::ios::binary);
    version = read_preamble(file, path).version;
  });
  MPI_Bcast(&version, 1, MPI_UNSIGNED, 0, communicator);
  text = text_of_rank(communicator, 0, text);
  try {
    const nlohmann::json fields = nlohmann::json::parse(text);
    auto header = fields.get<CheckpointHeader>();
    header.graded_elements = fields.value("graded_elements", 0U);
    header.choices = fields.value("choices", header.choices);
    header.attempt = fields.value("attempt", header.attempt);
    header.adaptation = fields.value("adaptation", header.adaptation);
    header.version = version;
    return header;
  } catch (const nlohmann::json::exception &) {
    refuse(path, "is damaged: its header cannot be read");
  }
}

SolverState read_checkpoint_state(MPI_Comm communicator, const fs::path &path,
                                  const CheckpointHeader &header,
                                  const CheckpointUnknowns &unknowns) {
  std::ifstream file;
  Preamble preamble;
  on_first_rank(communicator, [&] {
    file.open(path, std::ios::binary);
    preamble = read_preamble(file, path);
    file.seekg(preamble.header_length, std::ios::cur);
  });
  MPI_Bcast(&preamble, sizeof(Preamble), MPI_BYTE, 0, communicator);

  const KeyIndex index(unknowns.keys);
  const std::size_t size = unknowns.keys.size();
  SolverState state{header.elements_done, LocalVector(size), LocalVector(size), header.report};
  state.adaptation = header.adaptation;
  std::vector<bool> found(size);
  stream_to_all_ranks<Record>(communicator, file, path, preamble.records,
                              [&](const Record &record) {
                                if (const auto position = index.position(record.key)) {
                                  state.value[*position] = record.value;
                                  state.velocity[*position] = record.velocity;
                                  found[*position] = true;
                                }
                              });
  if (!pair_off(communicator, preamble.records, found))
    refuse(path, "holds the unknowns of another mesh");
  state.memory =
      read_memory_variables(communicator, file, path, preamble.memory_records, unknowns, index);
  return state;
}

} // namespace internal
} // namespace splinewave
