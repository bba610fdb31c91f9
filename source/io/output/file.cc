#include "io/output/file.h"

#include "base/mail.h"
#include "base/message.h"

#include <splinewave/error.h>

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <utility>

namespace splinewave::internal {
namespace {

[[noreturn]] void fail_to_write(const std::filesystem::path &path, int code) {
  const bool full = code == ENOSPC || code == EDQUOT;
  throw RunError(message("cannot write ", path.string(), ": ", std::strerror(code),
                         full ? "; the disk is full" : ""));
}

} // namespace

OutputFile::OutputFile(std::filesystem::path file, MPI_Comm communicator, const FileRecord &kept)
    : path(std::move(file)), communicator(communicator), checksum{kept.checksum, kept.length} {
  on_first_rank(communicator, [&] {
    has_written = true;
    descriptor.number = ::open(
        path.c_str(), O_WRONLY | O_CLOEXEC | (kept.length > 0 ? 0 : O_CREAT | O_TRUNC), 0666);
    if (descriptor.number < 0 ||
        (kept.length > 0 && ::ftruncate(descriptor.number, kept.length) != 0))
      fail_to_write(path, errno);
  });
  if (descriptor.number < 0)
    descriptor.number = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  // A file of that name on another machine may be left from another run.
  const off_t size = descriptor.number < 0 ? -1 : ::lseek(descriptor.number, 0, SEEK_END);
  is_open_on_all = !on_any_rank(communicator, rank_of(communicator) > 0 &&
                                                  size != static_cast<off_t>(kept.length));
}

OutputFile::Descriptor::~Descriptor() {
  if (number >= 0)
    ::close(number);
}

void OutputFile::write_at(std::uint64_t offset, std::string_view bytes) {
  while (!bytes.empty()) {
    has_written = true;
    const ssize_t written = ::pwrite(descriptor.number, bytes.data(), bytes.size(), offset);
    if (written < 0 && errno == EINTR)
      continue;
    if (written < 0)
      fail_to_write(path, errno);
    offset += written;
    bytes.remove_prefix(written);
  }
}

void OutputFile::write_through_first_rank(std::string_view bytes) {
  std::uint64_t offset = checksum.length;
  for (int rank = 0; rank < size_of(communicator); ++rank) {
    Mail mail(communicator);
    if (rank == rank_of(communicator))
      mail.to(0) << std::vector(bytes.begin(), bytes.end());
    std::vector<char> received;
    mail.deliver([&](Letter &letter, int) { letter >> received; });
    on_first_rank(communicator, [&] { write_at(offset, {received.data(), received.size()}); });
    offset += received.size();
  }
}

void OutputFile::append(std::string_view bytes) {
  if (is_open_on_all) {
    const std::uint64_t offset = checksum.length + sum_before(communicator, bytes.size());
    collectively(communicator, [&] { write_at(offset, bytes); });
  } else
    write_through_first_rank(bytes);
  checksum.append(Checksum<Crc32>::of(bytes).joined(communicator));
}

void OutputFile::synchronize() {
  collectively(communicator, [&] {
    // EINVAL comes from file systems that have nothing to synchronize.
    if (std::exchange(has_written, false) && ::fsync(descriptor.number) != 0 && errno != EINVAL)
      fail_to_write(path, errno);
  });
}

FileRecord OutputFile::record() const {
  return {path.filename().string(), checksum.length, static_cast<std::uint32_t>(checksum.value)};
}

FileRecord write_file(const std::filesystem::path &path, std::string_view content) {
  OutputFile file(path);
  file.append(content);
  file.synchronize();
  return file.record();
}

bool is_as_recorded(const std::filesystem::path &folder, const FileRecord &record,
                    MPI_Comm communicator) {
  try {
    const std::filesystem::path path = folder / std::filesystem::path(record.name).filename();
    return Checksum<Crc32>::of_file(path, record.length, communicator).value == record.checksum;
  } catch (const InputError &) {
    return false;
  }
}

void move_file(const std::filesystem::path &from, const std::filesystem::path &to) {
  if (::rename(from.c_str(), to.c_str()) != 0)
    fail_to_write(to, errno);
}

void synchronize_folder(const std::filesystem::path &folder) {
  // Some file systems cannot do this, and their renames are still atomic.
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0)
    return;
  ::fsync(descriptor);
  ::close(descriptor);
}

} // namespace splinewave::internal
