#include "launcher.h"

#include <splinewave/error.h>

#include <unistd.h>

#include <cstdlib>
#include <filesystem>

namespace splinewave::benchmark {

void become_ranks(unsigned int ranks, const std::vector<std::string> &arguments) {
  // What MPI_Init has left here would make the new ranks join the old job.
  std::vector<std::string> inherited;
  for (char **entry = environ; *entry != nullptr; ++entry)
    for (const std::string start :
         {"PMIX_", "OMPI_MCA_orte", "OMPI_MCA_ess", "OMPI_MCA_pmix", "ORTE_", "OMPI_APP_CTX"})
      if (const std::string text = *entry; text.rfind(start, 0) == 0)
        inherited.push_back(text.substr(0, text.find('=')));
  for (const std::string &name : inherited)
    unsetenv(name.c_str());
  // Open MPI otherwise refuses root, who is the only user of many containers.
  setenv("OMPI_ALLOW_RUN_AS_ROOT", "1", 0);
  setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1", 0);
  // It also refuses more ranks than cores.
  setenv("OMPI_MCA_rmaps_base_oversubscribe", "1", 0);
  setenv("OMPI_MCA_hwloc_base_binding_policy", "none", 0);
  setenv("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe", 0);
  setenv("PRTE_MCA_hwloc_default_binding_policy", "none", 0);
  std::vector<std::string> words = {"mpiexec", "-n", std::to_string(ranks),
                                    std::filesystem::read_symlink("/proc/self/exe")};
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::vector<char *> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string &word : words)
    pointers.push_back(word.data());
  pointers.push_back(nullptr);
  execvp(pointers[0], pointers.data());
  throw RunError("mpiexec was not found");
}

} // namespace splinewave::benchmark
