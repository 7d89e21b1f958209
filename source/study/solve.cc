#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>
#include <hereditas/output/directory_lock.h>
#include <hereditas/output/probe_plot.h>
#include <hereditas/output/profile_plot.h>
#include <hereditas/output/replaced_results.h>
#include <hereditas/run/simulation.h>
#include <hereditas/run/solve.h>
#include <hereditas/study/convergence_study.h>
#include <hereditas/study/shape_parameter.h>

#include <fstream>

#include "changes_in_code.h"

namespace hereditas
{
  namespace
  {
    /** A run replaces parameters.prm. One without the heading of a run is the user's own. */
    void
    protect_typed_parameters(const Problem &problem)
    {
      const std::filesystem::path file = problem.output.directory / "parameters.prm";
      if (std::error_code error; !std::filesystem::is_regular_file(file, error))
        return;
      const std::string heading =
        problem.used_parameters.substr(0, problem.used_parameters.find('\n'));
      if (const std::string text = read_file(file); !text.empty() && text.rfind(heading, 0) != 0)
        throw InputError(file.string(),
                         "the run would overwrite this file with its own parameters.prm; rename "
                         "it, or choose another output directory");
    }

    /** Whether a run has yet to take its first step, or a study to finish its first level. */
    bool
    has_nothing_to_show(const std::filesystem::path &directory)
    {
      const auto has_rows = [&](const char *name) {
        std::ifstream table(directory / name);
        std::string line;
        return std::getline(table, line) && std::getline(table, line);
      };
      std::error_code error;
      return !has_rows("steps.csv") && !has_rows("convergence.csv") &&
             !std::filesystem::exists(directory / "checkpoint.bin", error);
    }

    /** Does the @p work alone in the output directory. Only its success costs earlier results. */
    void
    in_output_directory(const Problem &problem,
                        Log &log,
                        const std::function<void(const Problem &)> &work)
    {
      const std::filesystem::path &directory = problem.output.directory;
      std::optional<DirectoryLock> lock;
      mpi::on_root([&] { lock.emplace(directory, problem.origin("Output/Directory")); });
      try
        {
          work(with_changes_in_code_noted(problem));
        }
      catch (const std::exception &)
        {
          // The other ranks may not have failed, so nothing here waits for them.
          if (mpi::is_root() && has_nothing_to_show(directory))
            restore_replaced_results(directory);
          if (const auto folder = folder_of_replaced_results(directory))
            log.info("The results of an earlier run are kept in " + folder->string());
          throw;
        }
      mpi::on_root([&] { discard_replaced_results(directory); });
    }
  } // namespace

  void
  solve(const Problem &posed, Log &log)
  {
    mpi::together([&] { protect_typed_parameters(posed); });
    in_output_directory(posed, log, [&](const Problem &problem) {
      if (problem.study.refine != Refinement::none)
        return run_convergence_study(problem, problem.file.filename().string(), log);
      Simulation(choose_shape_parameter(problem, log), log).run();
      write_probe_plot(problem);
      write_profile_plot(problem);
    });
  }

  void
  validate(const Problem &problem, Log &log)
  {
    mpi::together([&] { protect_typed_parameters(problem); });
    const Simulation simulation(problem, log);
    if (problem.study.refine != Refinement::none)
      check_last_level(problem, simulation.space.grid);
  }

  void
  resume(const Problem &posed, Log &log)
  {
    if (posed.study.refine != Refinement::none)
      throw InputError("--resume",
                       "a convergence study has no checkpoints; run it again without --resume");
    in_output_directory(posed, log, [&](const Problem &problem) {
      Simulation(choose_shape_parameter(problem, log), log).resume();
      write_probe_plot(problem);
      write_profile_plot(problem);
    });
  }
} // namespace hereditas
