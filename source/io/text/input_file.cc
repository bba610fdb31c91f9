#include "io/text/input_file.h"

#include "base/machine_memory.h"

#include <splinewave/error.h>

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <new>

namespace splinewave::internal {

InputFile::InputFile(const std::filesystem::path &file) : name(file.string()) {
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(file, error);
  if (status.type() == std::filesystem::file_type::not_found)
    throw InputError(name, "the file does not exist");
  if (error)
    throw InputError(name, "the file cannot be read: " + error.message());
  if (std::filesystem::is_directory(status))
    throw InputError(name, "this is a directory, not a file");
  if (!std::filesystem::is_regular_file(status))
    throw InputError(name, "this is a pipe or a device, not a regular file");
  const int opened = ::open(file.c_str(), O_RDONLY | O_CLOEXEC);
  if (opened < 0)
    throw InputError(name, std::string("the file cannot be read: ") + std::strerror(errno));
  descriptor.reset(new int(opened), [](const int *old) {
    ::close(*old);
    delete old;
  });
  file_size = std::filesystem::file_size(file, error);
  if (error || file_size == 0)
    throw InputError(name, "the file is empty");
}

std::string InputFile::read(std::uint64_t offset, std::uint64_t count) const {
  count = std::min(count, file_size - std::min(offset, file_size));
  std::string bytes;
  try {
    // With overcommit the allocation would succeed, and filling it would end the process.
    if (count > 1U << 20U && static_cast<double>(count) > unused_bytes())
      throw std::bad_alloc();
    bytes.resize(count);
  } catch (const std::bad_alloc &) {
    throw InputError(name, "its " + std::to_string(count >> 20) + " MB do not fit into memory");
  }
  read(offset, count, bytes.data());
  return bytes;
}

void InputFile::read(std::uint64_t offset, std::uint64_t count, char *to) const {
  for (std::uint64_t done = 0; done < count;)
    if (const ssize_t got = ::pread(*descriptor, to + done, count - done, offset + done); got > 0)
      done += got;
    else if (got == 0 || errno != EINTR)
      throw InputError(name, "the file could not be read to its end");
}

std::shared_ptr<char> InputFile::mapped() const {
  void *const start = ::mmap(nullptr, file_size, PROT_READ, MAP_SHARED, *descriptor, 0);
  if (start == MAP_FAILED)
    throw InputError(name,
                     std::string("the file cannot be mapped into memory: ") + std::strerror(errno));
  return {static_cast<char *>(start), [size = file_size](char *old) { ::munmap(old, size); }};
}

Share share_of_file(const std::filesystem::path &path, std::uint64_t count, MPI_Comm communicator) {
  constexpr std::uint64_t few = 4096;
  std::error_code error;
  const auto size = static_cast<double>(count > few ? std::filesystem::file_size(path, error) : 0);
  const bool is_shared =
      count > few && min_over(communicator, size) == max_over(communicator, size);
  return Share(count, rank_of(communicator), is_shared ? size_of(communicator) : 1);
}

} // namespace splinewave::internal
