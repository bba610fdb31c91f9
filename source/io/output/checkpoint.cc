#include "io/output/checkpoint.h"

#include "base/assertion.h"
#include "base/mail.h"
#include "base/message.h"

#include <splinewave/error.h>

#include <boost/container_hash/hash.hpp>
#include <nlohmann/json.hpp>
#include <unistd.h>

#include <algorithm>
#include <cstring>

namespace splinewave {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SolverReport, slabs, iterations, spatial_solves, residual)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SolverState::Adaptation, stride, peak, saved_elements)

namespace internal {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Attempt, number, aim, last_aim, last_estimate, last_cost,
                                   short_of_memory)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SurveyProgress, shots_done, misfit, estimated_error, report)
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

[[noreturn]] void refuse(const fs::path &path, const std::string &cause) {
  throw InputError("--resume", message("the checkpoint ", path.string(), " ", cause));
}

/// All of the file but its records.
struct Outline {
  Preamble preamble;
  std::string header;
  /// What the checksum covers.
  FileRecord checked;
};

Outline read_outline(const fs::path &path) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored) || ::access(path.c_str(), R_OK) != 0)
    refuse(path, "cannot be read");
  Outline outline;
  Preamble &preamble = outline.preamble;
  if (fs::file_size(path) >= sizeof(Preamble))
    InputFile(path).read(0, sizeof(Preamble), reinterpret_cast<char *>(&preamble));
  if (fs::file_size(path) < sizeof(Preamble) || preamble.magic != Preamble().magic)
    refuse(path, "is damaged: it does not begin like a checkpoint");
  if (preamble.version < 1 || preamble.version > Preamble().version)
    refuse(path, message("is damaged or comes from a later release: its format version is ",
                         preamble.version, ", and this release reads 1 to ", Preamble().version));
  if (preamble.version == 1)
    preamble.memory_records = 0;

  const InputFile file(path);
  const std::uint64_t length = outline.checked.length = file.size() - sizeof(std::uint32_t);
  if (std::max({preamble.header_length, preamble.records, preamble.memory_records}) > length ||
      preamble.length() + preamble.header_length + preamble.records * sizeof(Record) +
              preamble.memory_records * sizeof(MemoryRecord) !=
          length)
    refuse(path, "is damaged: its length is wrong");
  file.read(length, sizeof(std::uint32_t), reinterpret_cast<char *>(&outline.checked.checksum));
  outline.header = file.read(preamble.length(), preamble.header_length);
  return outline;
}

/// Rank 0 reads it for all.
Outline shared_outline(MPI_Comm communicator, const fs::path &path) {
  Outline outline;
  on_first_rank(communicator, [&] { outline = read_outline(path); });
  Letter letter = Letter() << outline.preamble << outline.checked.length
                           << outline.checked.checksum;
  letter.bytes = text_of_rank(communicator, 0, letter.bytes);
  letter >> outline.preamble >> outline.checked.length >> outline.checked.checksum;
  outline.checked.name = path.filename();
  outline.header = text_of_rank(communicator, 0, outline.header);
  return outline;
}

/// Calls `work(first, count)` on all ranks equally often, until each has seen its own range.
template <typename Work>
void in_blocks(MPI_Comm communicator, std::uint64_t first, std::uint64_t end, const Work &work) {
  for (double left = max_over(communicator, end - first); left > 0; left -= records_per_block) {
    const std::size_t count = std::min<std::uint64_t>(records_per_block, end - first);
    work(first, count);
    first += count;
  }
}

/// Each rank has `count` records, which `next` returns in turn.
template <typename Next>
void write_records(MPI_Comm communicator, OutputFile &file, std::size_t count, const Next &next) {
  in_blocks(communicator, 0, count, [&](std::uint64_t, std::size_t size) {
    std::vector<decltype(next())> block(size);
    std::generate(block.begin(), block.end(), next);
    file.append(bytes_of(block.data(), size));
  });
}

/**
 * Brings records to the ranks that own their unknowns, however the run that wrote them was
 * partitioned. A hash of each key names a home rank, which is told the owner. Each rank then reads
 * a share of the file, and sends its records by way of their homes.
 */
class RecordRouter {
public:
  RecordRouter(MPI_Comm communicator, fs::path path, const std::vector<CheckpointKey> &keys)
      : communicator(communicator), path(std::move(path)), mail(communicator) {
    in_blocks(communicator, 0, keys.size(), [&](std::uint64_t first, std::size_t count) {
      for (unsigned int i = first; i < first + count; ++i)
        to_home_of(keys[i]) << Address{keys[i], rank_of(communicator), i};
      mail.deliver([&](Letter &letter, int) { addresses.push_back(letter.take<Address>()); });
    });
    std::sort(addresses.begin(), addresses.end());
  }

  /// Calls `use(position in a LocalVector, record)` for this rank's among `count` from `offset` on.
  template <typename Plain, typename Use>
  void read(std::uint64_t offset, std::uint64_t count, const Use &use) {
    const Share own = share_of_file(path, count, communicator);
    in_blocks(communicator, own.first, own.end, [&](std::uint64_t first, std::size_t size) {
      std::vector<Plain> block(size);
      collectively(communicator, [&] {
        if (size > 0)
          InputFile(path).read(offset + first * sizeof(Plain), size * sizeof(Plain),
                               reinterpret_cast<char *>(block.data()));
      });
      for (const Plain &record : block)
        to_home_of(record.key) << record;
      mail.deliver([&](Letter &letter, int) {
        const auto record = letter.take<Plain>();
        const auto found =
            std::lower_bound(addresses.begin(), addresses.end(), Address{record.key, 0, 0});
        if (found != addresses.end() && found->key == record.key)
          mail.to(found->rank) << found->position << record;
      });
      mail.deliver([&](Letter &letter, int) {
        const auto position = letter.take<unsigned int>();
        use(position, letter.take<Plain>());
      });
    });
  }

private:
  struct Address {
    CheckpointKey key;
    int rank;
    unsigned int position;
    bool operator<(const Address &other) const { return key < other.key; }
  };

  /// The unknowns of a cell have one home, which keeps the search there in the cache.
  Letter &to_home_of(const CheckpointKey &key) {
    return mail.to_home_of(boost::hash_range(key.begin(), key.end() - 1));
  }

  MPI_Comm communicator;
  fs::path path;
  Mail mail;
  std::vector<Address> addresses;
};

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
  return count_over(communicator, found.size()) == records && !missing;
}

} // namespace

void write_checkpoint(MPI_Comm communicator, const fs::path &path, const CheckpointHeader &header,
                      const CheckpointUnknowns &unknowns, const SolverState &state) {
  SPLINEWAVE_ASSERT(state.memory.size() == unknowns.memory.size());
  nlohmann::json fields = header;
  fields["graded_elements"] = header.graded_elements;
  fields["choices"] = header.choices;
  fields["attempt"] = header.attempt;
  fields["adaptation"] = header.adaptation;
  fields["mesh_in_parts"] = header.mesh_in_parts;
  fields["survey"] = header.survey;
  const std::string text = fields.dump();
  const std::size_t memory_values = memory_offsets(unknowns).back();
  Preamble preamble;
  preamble.header_length = text.size();
  preamble.records = count_over(communicator, unknowns.keys.size());
  preamble.memory_records = count_over(communicator, memory_values);
  OutputFile file(path, communicator);
  file.append_once(std::string(bytes_of(&preamble)) + text);

  std::size_t unknown = 0;
  write_records(communicator, file, unknowns.keys.size(), [&] {
    const std::size_t i = unknown++;
    return Record{unknowns.keys[i], 0, state.value[i], state.velocity[i]};
  });
  std::uint32_t variable = 0;
  std::size_t entry = 0;
  write_records(communicator, file, memory_values, [&] {
    for (; entry == unknowns.memory[variable].size(); entry = 0)
      ++variable;
    const std::size_t i = entry++;
    return MemoryRecord{unknowns.keys[unknowns.memory[variable][i]], variable,
                        state.memory[variable][i]};
  });
  const std::uint32_t checksum = file.record().checksum;
  file.append_once(bytes_of(&checksum));
  file.synchronize();
}

CheckpointHeader read_checkpoint_header(MPI_Comm communicator, const fs::path &path) {
  const Outline outline = shared_outline(communicator, path);
  if (!is_as_recorded(path.parent_path(), outline.checked, communicator))
    refuse(path, "is damaged: its checksum is wrong");
  try {
    const nlohmann::json fields = nlohmann::json::parse(outline.header);
    auto header = fields.get<CheckpointHeader>();
    header.graded_elements = fields.value("graded_elements", 0U);
    header.choices = fields.value("choices", header.choices);
    header.attempt = fields.value("attempt", header.attempt);
    header.adaptation = fields.value("adaptation", header.adaptation);
    header.mesh_in_parts = fields.value("mesh_in_parts", false);
    header.survey = fields.value("survey", header.survey);
    header.version = outline.preamble.version;
    return header;
  } catch (const nlohmann::json::exception &) {
    refuse(path, "is damaged: its header cannot be read");
  }
}

SolverState read_checkpoint_state(MPI_Comm communicator, const fs::path &path,
                                  const CheckpointHeader &header,
                                  const CheckpointUnknowns &unknowns) {
  const Preamble preamble = shared_outline(communicator, path).preamble;
  RecordRouter router(communicator, path, unknowns.keys);
  const std::size_t size = unknowns.keys.size();
  SolverState state{header.elements_done, LocalVector(size), LocalVector(size), header.report};
  state.adaptation = header.adaptation;
  std::vector<bool> found(size);
  const std::uint64_t start = preamble.length() + preamble.header_length;
  router.read<Record>(start, preamble.records, [&](unsigned int position, const Record &record) {
    state.value[position] = record.value;
    state.velocity[position] = record.velocity;
    found[position] = true;
  });
  if (!pair_off(communicator, preamble.records, found))
    refuse(path, "holds the unknowns of another mesh");

  for (const std::vector<unsigned int> &positions : unknowns.memory)
    state.memory.emplace_back(positions.size());
  const std::vector<std::size_t> offsets = memory_offsets(unknowns);
  found.assign(offsets.back(), false);
  const auto use = [&](unsigned int position, const MemoryRecord &record) {
    if (record.variable >= state.memory.size())
      return;
    const std::vector<unsigned int> &positions = unknowns.memory[record.variable];
    const auto [place, end] = std::equal_range(positions.begin(), positions.end(), position);
    if (const std::size_t i = place - positions.begin(); place != end) {
      state.memory[record.variable][i] = record.value;
      found[offsets[record.variable] + i] = true;
    }
  };
  router.read<MemoryRecord>(start + preamble.records * sizeof(Record), preamble.memory_records,
                            use);
  if (!pair_off(communicator, preamble.memory_records, found))
    refuse(path, "holds the memory variables of another absorbing layer, wall or Q");
  return state;
}

} // namespace internal
} // namespace splinewave
