#include <hereditas/base/error.h>
#include <hereditas/base/launcher.h>

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <optional>

namespace hereditas::launcher
{
  namespace
  {
    std::optional<long long>
    number(const char *variable)
    {
      const char *text = std::getenv(variable);
      return text == nullptr ? std::nullopt : std::optional(std::strtoll(text, nullptr, 10));
    }

    /** A batch script sees SLURM_NTASKS too, but runs once; so does the shell of srun --pty. */
    long long
    n_srun_tasks()
    {
      if (number("SLURM_PTY_PORT"))
        return 1;
      if (const std::optional<long long> n_tasks = number("SLURM_STEP_NUM_TASKS"))
        return *n_tasks;
      // Slurm keeps the highest numbers for the batch script and the interactive shell.
      constexpr long long special_step = 0xfffffff0;
      const long long step =
        number("SLURM_STEP_ID").value_or(number("SLURM_STEPID").value_or(special_step));
      const bool is_task = (step >= 0 && step < special_step) || number("SLURM_PROCID") > 0;
      return is_task ? number("SLURM_NTASKS").value_or(1) : 1;
    }

    /** Empty if it cannot be told. */
    std::string
    output_of(const std::string &process)
    {
      std::error_code error;
      return std::filesystem::read_symlink("/proc/" + process + "/fd/1", error).string();
    }

    std::string
    parent_of(const std::string &process)
    {
      std::ifstream status("/proc/" + process + "/status");
      for (std::string line; std::getline(status, line);)
        if (line.rfind("PPid:\t", 0) == 0)
          return line.substr(line.find('\t') + 1);
      return "0";
    }
  } // namespace

  bool
  offers_mpi()
  {
    const auto names = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE",   "PMI_RANK", "PMIX_RANK",
                        "MV2_COMM_WORLD_SIZE",  "ALPS_APP_PE"};
    return std::any_of(names.begin(), names.end(),
                       [](const char *name) { return std::getenv(name) != nullptr; });
  }

  void
  require_joined_tasks(const unsigned int n_ranks)
  {
    // Within a Slurm job, mpirun starts its daemons with srun: those tasks are not ranks.
    if (n_ranks > 1 || number("OMPI_COMM_WORLD_SIZE"))
      return;
    const std::optional<long long> n_processes = number("PMI_SIZE");
    if (const long long n_tasks = n_srun_tasks(); n_tasks > 1 && n_processes != 1)
      throw InputError("srun started " + std::to_string(n_tasks) +
                       " tasks that MPI cannot join, so each would do the whole run; use srun "
                       "--mpi=pmix, or mpirun. If each task has a problem of its own, start it "
                       "with env SLURM_STEP_NUM_TASKS=1");
    if (n_processes > 1)
      throw InputError("the launcher started " + std::to_string(*n_processes) +
                       " processes that MPI cannot join, so each would do the whole run; use the "
                       "mpirun of the MPI that Hereditas was built with, or srun --mpi=pmix");
  }

  bool
  output_reaches_terminal()
  {
    if (isatty(STDOUT_FILENO) == 0)
      return false;
    if (!offers_mpi())
      return true;
    // The launcher is the nearest ancestor with another output; those between are wrappers.
    const std::string own = output_of("self");
    std::string process = parent_of("self");
    while (process != "0" && output_of(process) == own)
      process = parent_of(process);
    const std::string output = output_of(process);
    return output.rfind("/dev/pts/", 0) == 0 || output.rfind("/dev/tty", 0) == 0;
  }
} // namespace hereditas::launcher
