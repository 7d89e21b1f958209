#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace hereditas
{
  /** How much memory one rank can still take, beside what the libraries hold. */
  struct MemoryLimit
  {
    double bytes;

    /** What sets it, such as "ulimit -v". */
    std::string cause;
  };

  /** The folder of this process's memory cgroup, or none. Tests give a @p root of their own. */
  std::filesystem::path
  memory_cgroup(const std::filesystem::path &root = "/");

  /**
   * The tightest limit on a rank in the @p cgroup. The ranks of its node, which are in the
   * @p cgroups_on_node, share the physical memory, and each cgroup with those below it.
   */
  MemoryLimit
  find_memory_limit(const std::filesystem::path &cgroup,
                    const std::vector<std::filesystem::path> &cgroups_on_node);

  struct JobMemory
  {
    unsigned int n_ranks;
    MemoryLimit limit;
  };

  /** What was given to set_job_memory(), or else the limit on this process alone. */
  JobMemory
  job_memory();

  /** run_program() calls this, so that all ranks judge a problem alike without talking again. */
  void
  set_job_memory(const JobMemory &memory);

  /** Throws InputError, naming the @p user, unless the process may map so many more @p bytes. */
  void
  require_address_space(double bytes, const std::string &user);

  /**
   * OpenBLAS maps a buffer at its first use, and retries for ever if `ulimit` forbids it. This
   * makes it do so now, or throws InputError if there is no room.
   */
  void
  reserve_blas_buffer();
} // namespace hereditas
