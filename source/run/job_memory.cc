#include "job_memory.h"

#include <hereditas/base/memory_limit.h>
#include <hereditas/base/mpi.h>

#include <unistd.h>

#include <algorithm>
#include <array>
#include <sstream>

namespace hereditas
{
  namespace
  {
    /** The @p line of each rank. */
    std::vector<std::string>
    all_lines(const std::string &line)
    {
      std::vector<char> own(line.begin(), line.end());
      own.push_back('\n');
      const std::vector<char> all = mpi::concatenate(own);
      std::istringstream stream(std::string(all.begin(), all.end()));
      std::vector<std::string> lines(mpi::size());
      for (std::string &next : lines)
        std::getline(stream, next);
      return lines;
    }
  } // namespace

  void
  agree_on_memory_limit()
  {
    mpi::together(reserve_blas_buffer);
    std::array<char, 256> host{};
    gethostname(host.data(), host.size() - 1);
    const std::filesystem::path cgroup = memory_cgroup();
    const std::vector<std::string> hosts = all_lines(host.data()), cgroups = all_lines(cgroup);
    std::vector<std::filesystem::path> cgroups_on_node;
    for (unsigned int r = 0; r < mpi::size(); ++r)
      if (hosts[r] == hosts[mpi::rank()])
        cgroups_on_node.emplace_back(cgroups[r]);

    const MemoryLimit own = find_memory_limit(cgroup, cgroups_on_node);
    const std::vector<double> bytes = mpi::concatenate(std::vector{own.bytes});
    const auto tightest = std::min_element(bytes.begin(), bytes.end());
    set_job_memory({mpi::size(), {*tightest, all_lines(own.cause)[tightest - bytes.begin()]}});
  }
} // namespace hereditas
