#include "io/output/output_folder.h"

#include "base/message.h"
#include "io/output/file.h"

#include <splinewave/error.h>

#include <nlohmann/json.hpp>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <cstring>
#include <fstream>
#include <thread>
#include <utility>

namespace splinewave::internal {
namespace {

namespace fs = std::filesystem;

constexpr const char *committed_name = "splinewave-finished";
constexpr const char *earlier_summary_name = "earlier-summary";

[[noreturn]] void refuse(const fs::path &folder, const std::string &cause) {
  throw InputError("Output/Directory", message("cannot write to ", folder.string(), ": ", cause));
}

bool is_taken(const fs::path &path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

fs::path first_free_name(const fs::path &stem) {
  for (unsigned int number = 1;; ++number)
    if (fs::path name = stem.string() + std::to_string(number); !is_taken(name))
      return name;
}

std::vector<fs::path> missing_folders(const fs::path &folder) {
  std::vector<fs::path> missing;
  for (fs::path part = fs::absolute(folder); !is_taken(part); part = part.parent_path())
    missing.push_back(part);
  return missing;
}

std::set<std::string> names_in(const fs::path &folder) {
  std::set<std::string> names;
  for (const fs::directory_entry &entry : fs::directory_iterator(folder))
    names.insert(entry.path().filename().string());
  return names;
}

struct Results {
  std::string fingerprint;
  std::set<std::string> files;
};

std::optional<Results> read_results(const fs::path &summary_file) {
  if (!fs::is_regular_file(summary_file))
    return std::nullopt;
  try {
    // The receivers come last, and can be most of the file.
    std::ifstream file(summary_file);
    std::string text;
    for (std::string line; std::getline(file, line); text += line)
      if (line.rfind(R"(  "receivers":)", 0) == 0 &&
          text.find(R"("files":)") != std::string::npos) {
        text += R"("receivers": []})";
        break;
      }
    const auto summary = nlohmann::json::parse(text);
    if (summary.at("format") != "splinewave summary")
      return std::nullopt;
    return Results{summary.at("fingerprint"), summary.at("files")};
  } catch (const nlohmann::json::exception &) {
    return std::nullopt;
  }
}

} // namespace

OutputFolder::OutputFolder(OutputPaths output_paths) : paths(std::move(output_paths)) {
  check_writable(paths.folder);
  created = missing_folders(paths.folder);
  try {
    fs::create_directories(paths.folder);
    lock();
    if (fs::exists(paths.folder / committed_name))
      move_committed_files();
  } catch (const fs::filesystem_error &error) {
    release();
    refuse(paths.folder, error.code().message());
  } catch (...) {
    release();
    throw;
  }
}

OutputFolder::~OutputFolder() {
  release();
}

void OutputFolder::release() noexcept {
  if (removes_lock_file)
    ::unlink((paths.folder / OutputPaths::lock_name).c_str());
  for (const int descriptor : descriptors)
    if (descriptor >= 0)
      ::close(descriptor);
  for (const fs::path &folder : created)
    ::rmdir(folder.c_str());
}

void OutputFolder::check_writable(const fs::path &folder) {
  const std::vector<fs::path> missing = missing_folders(folder);
  const fs::path existing = missing.empty() ? folder : missing.back().parent_path();
  std::error_code ignored;
  if (!fs::is_directory(existing, ignored))
    refuse(folder, message(existing.string(), " is not a folder"));
  if (::access(existing.c_str(), W_OK | X_OK) != 0)
    refuse(folder, std::strerror(errno));
}

/**
 * A lock on the folder itself holds on one machine, and is all that earlier releases take. NFS,
 * Lustre and GPFS pass a POSIX lock on a file to their server, so that holds on all machines. Both
 * end with the process. Other errors than that of a lock in use come from file systems without
 * locks.
 */
bool OutputFolder::try_to_lock() {
  auto &[of_folder, of_file] = descriptors;
  if (::flock(of_folder, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    return false;
  const fs::path path = paths.folder / OutputPaths::lock_name;
  const bool is_new = !is_taken(path);
  of_file = ::open(path.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
  if (of_file < 0)
    refuse(path, std::strerror(errno));
  struct flock whole = {};
  whole.l_type = F_WRLCK;
  locked = ::fcntl(of_file, F_SETLK, &whole) == 0;
  const bool is_in_use = !locked && (errno == EAGAIN || errno == EACCES);
  // The last holder may have removed the file between its opening and its locking.
  struct stat opened = {}, named = {};
  if (is_in_use || ::fstat(of_file, &opened) != 0 || ::stat(path.c_str(), &named) != 0 ||
      opened.st_ino != named.st_ino) {
    ::close(std::exchange(of_file, -1));
    return false;
  }
  removes_lock_file = is_new;
  return true;
}

void OutputFolder::lock() {
  descriptors[0] = ::open(paths.folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptors[0] < 0)
    refuse(paths.folder, std::strerror(errno));
  // The ranks of a killed mpirun outlive it by a moment.
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(2);
  while (!try_to_lock()) {
    if (std::chrono::steady_clock::now() > deadline) {
      created.clear();
      refuse(paths.folder, "another run is using it");
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
}

std::optional<std::string> OutputFolder::fingerprint_of_results() const {
  const auto results = read_results(paths.folder / OutputPaths::summary_name);
  return results ? std::optional(results->fingerprint) : std::nullopt;
}

fs::path OutputFolder::set_interrupted_run_aside() {
  const OutputPaths aside{first_free_name(paths.folder / "interrupted-")};
  fs::create_directory(aside.folder);
  // A checkpoint must never stay behind without its files.
  move_file(paths.checkpoint(), aside.checkpoint());
  if (fs::exists(paths.staging()))
    move_file(paths.staging(), aside.staging());
  return aside.folder;
}

void OutputFolder::stage(const std::set<std::string> &kept) {
  removes_lock_file = true;
  try {
    fs::create_directory(paths.staging());
    for (const std::string &name : names_in(paths.staging()))
      if (kept.count(name) == 0)
        fs::remove(paths.staging() / name);
  } catch (const fs::filesystem_error &error) {
    refuse(paths.folder, error.code().message());
  }
}

void OutputFolder::discard() noexcept {
  std::error_code ignored;
  fs::remove_all(paths.staging(), ignored);
}

std::vector<fs::path> OutputFolder::publish() {
  synchronize_folder(paths.staging());
  move_file(paths.staging(), paths.folder / committed_name);
  synchronize_folder(paths.folder);
  return move_committed_files();
}

// Every step can be repeated. The folder has no summary.json while it holds files of two runs.
std::vector<fs::path> OutputFolder::move_committed_files() {
  const fs::path committed = paths.folder / committed_name;
  const fs::path summary = paths.folder / OutputPaths::summary_name;
  std::vector<fs::path> moved_aside;
  removes_lock_file = true;
  if (const auto results = read_results(committed / OutputPaths::summary_name)) {
    if (read_results(summary))
      move_file(summary, committed / earlier_summary_name);
    std::set<std::string> ours =
        read_results(committed / earlier_summary_name).value_or(Results{}).files;
    ours.insert(OutputPaths::checkpoint_name);
    for (const std::string &name : names_in(paths.folder))
      if (ours.count(name) != 0 && results->files.count(name) == 0 &&
          fs::is_regular_file(paths.folder / name))
        fs::remove(paths.folder / name);

    const auto move_into_place = [&](const std::string &name) {
      const fs::path target = paths.folder / name;
      if (is_taken(target) && (ours.count(name) == 0 || fs::is_directory(target))) {
        moved_aside.push_back(first_free_name(target.string() + ".old-"));
        move_file(target, moved_aside.back());
      }
      move_file(committed / name, target);
    };
    for (const std::string &name : names_in(committed))
      if (name != OutputPaths::summary_name && results->files.count(name) != 0)
        move_into_place(name);
    move_into_place(OutputPaths::summary_name);
    synchronize_folder(paths.folder);
  }
  fs::remove_all(committed);
  return moved_aside;
}

} // namespace splinewave::internal
