#include "base/machine_memory.h"

#include "base/mail.h"

#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fstream>
#include <iterator>
#include <sstream>

namespace splinewave::internal {

namespace {

double number_in_file(const std::string &file, double otherwise, unsigned int position = 0) {
  std::ifstream stream(file);
  double number = 0;
  for (unsigned int i = 0; i <= position; ++i)
    stream >> number;
  return stream ? number : otherwise;
}

bool names_memory(const std::string &list) {
  return ("," + list + ",").find(",memory,") != std::string::npos;
}

/// A line reads "number:controllers:path", with no controllers in version 2.
std::string own_group(const std::string &root, bool version_2) {
  std::ifstream file(root + "/proc/self/cgroup");
  for (std::string number, controllers, path; std::getline(file, number, ':') &&
                                              std::getline(file, controllers, ':') &&
                                              std::getline(file, path);)
    if (version_2 ? controllers.empty() : names_memory(controllers))
      return path;
  return "";
}

} // namespace

/// A line of mountinfo has the group that is mounted as its fourth word and the folder as its
/// fifth. It ends in the type, the source and the options.
std::vector<MemoryLimit> memory_limits(const std::string &root) {
  std::vector<MemoryLimit> limits;
  std::ifstream mounts(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    std::istringstream stream(line);
    const std::vector<std::string> words(std::istream_iterator<std::string>(stream), {});
    const std::string type = words.size() >= 10 ? words[words.size() - 3] : "";
    const bool version_2 = type == "cgroup2";
    if (!version_2 && !(type == "cgroup" && names_memory(words.back())))
      continue;
    const std::string mounted = words[3] == "/" ? "" : words[3];
    std::string path = own_group(root, version_2);
    const bool is_below = path.rfind(mounted, 0) == 0 && path[mounted.size()] == '/';
    path = is_below && path != "/" ? path.substr(mounted.size()) : "";
    for (;; path.erase(path.rfind('/'))) {
      const std::string file = std::string(root).append(words[4]).append(path).append(
          version_2 ? "/memory.max" : "/memory.limit_in_bytes");
      struct stat status = {};
      if (const double bytes = number_in_file(file, 0);
          bytes > 0 && ::stat(file.c_str(), &status) == 0)
        limits.push_back({status.st_ino, bytes});
      if (path.empty())
        break;
    }
  }
  return limits;
}

double unused_bytes(MPI_Comm communicator) {
  const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
  std::vector<MemoryLimit> own = memory_limits();
  own.push_back({0, page * static_cast<double>(sysconf(_SC_PHYS_PAGES))});
  std::vector<std::uint64_t> groups;
  groups.reserve(own.size());
  for (const MemoryLimit &limit : own)
    groups.push_back(limit.group);
  sort_distinct(groups);
  if (size_of(communicator) > 1) {
    MPI_Comm machine = ranks_on_machine(communicator);
    groups = gather_on_all(machine, groups);
    MPI_Comm_free(&machine);
  }

  const double resident = page * number_in_file("/proc/self/statm", 0, 1);
  double bytes = own.back().bytes;
  for (const MemoryLimit &limit : own)
    bytes = std::min(bytes, limit.bytes / std::count(groups.begin(), groups.end(), limit.group) -
                                resident);
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    bytes = std::min(bytes, limit.rlim_cur - page * number_in_file("/proc/self/statm", 0));
  if (getrlimit(RLIMIT_DATA, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    bytes = std::min(bytes, limit.rlim_cur - resident);
  return std::max(bytes, 0.);
}

double peak_bytes() {
  rusage usage = {};
  ::getrusage(RUSAGE_SELF, &usage);
  auto kilobytes = static_cast<double>(usage.ru_maxrss);
  // On Linux the figure above includes the memory of the process that started this one.
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;)
    if (word == "VmHWM:")
      status >> kilobytes;
  return 1024 * kilobytes;
}

} // namespace splinewave::internal
