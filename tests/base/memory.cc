#define BOOST_TEST_DYN_LINK
#include <boost/test/unit_test.hpp>

#include "base/machine_memory.h"
#include "io/scratch_folder.h"

#include <map>

using namespace splinewave::internal;

namespace {

std::vector<double> limits_with(const std::map<std::string, std::string> &files) {
  const splinewave::testing::ScratchFolder root;
  for (const auto &[name, text] : files)
    root.write(name, text);
  std::vector<double> bytes;
  for (const MemoryLimit &limit : memory_limits(root.path))
    bytes.push_back(limit.bytes);
  return bytes;
}

} // namespace

BOOST_AUTO_TEST_CASE(the_limit_of_a_job_is_found_above_its_processes) {
  BOOST_TEST(limits_with({{"proc/self/cgroup", "0::/slurm/job_7/step_0/task_3\n"},
                          {"proc/self/mountinfo",
                           "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"},
                          {"sys/fs/cgroup/slurm/memory.max", "9000\n"},
                          {"sys/fs/cgroup/slurm/job_7/memory.max", "4000\n"},
                          {"sys/fs/cgroup/slurm/job_8/memory.max", "1000\n"},
                          {"sys/fs/cgroup/slurm/job_7/step_0/task_3/memory.max", "max\n"}}) ==
             (std::vector<double>{4000, 9000}));
}

BOOST_AUTO_TEST_CASE(version_1_may_be_mounted_from_inside_a_container) {
  BOOST_TEST(limits_with({{"proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/box/job\n"},
                          {"proc/self/mountinfo",
                           "40 30 0:33 /box /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n"
                           "41 30 0:34 / /sys/fs/cgroup/cpu ro - cgroup cgroup rw,cpu\n"},
                          {"sys/fs/cgroup/memory/memory.limit_in_bytes", "8000\n"},
                          {"sys/fs/cgroup/memory/job/memory.limit_in_bytes", "2000\n"}}) ==
             (std::vector<double>{2000, 8000}));
}
