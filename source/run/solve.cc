#include <hereditas/algebra/mpi.h>
#include <hereditas/base/error.h>
#include <hereditas/output/probe_plot.h>
#include <hereditas/run/convergence_study.h>
#include <hereditas/run/shape_parameter.h>
#include <hereditas/run/simulation.h>
#include <hereditas/run/solve.h>

namespace hereditas
{
  namespace
  {
    /** A run writes parameters.prm, which must not be a file that the user typed. */
    void
    protect_input(const Problem &problem)
    {
      std::error_code error;
      const std::string heading =
        problem.used_parameters.substr(0, problem.used_parameters.find('\n'));
      if (std::filesystem::equivalent(problem.file, problem.output.directory / "parameters.prm",
                                      error) &&
          read_file(problem.file).rfind(heading, 0) != 0)
        throw InputError(problem.file.string(),
                         "the run would overwrite this file with its own parameters.prm; rename "
                         "it, or choose another output directory");
    }

    void
    plot_probes(const Problem &problem)
    {
      mpi::together([&] {
        if (mpi::is_root() && !problem.output.probes.empty())
          write_probe_plot(problem);
      });
    }
  } // namespace

  void
  solve(const Problem &problem, Log &log)
  {
    mpi::together([&] { protect_input(problem); });
    if (problem.study.refine != Refinement::none)
      return run_convergence_study(problem, problem.file.filename().string(), log);
    Simulation(choose_shape_parameter(problem, log), log).run();
    plot_probes(problem);
  }

  void
  resume(const Problem &problem, Log &log)
  {
    if (problem.study.refine != Refinement::none)
      throw InputError("--resume",
                       "a convergence study has no checkpoints; run it again without --resume");
    Simulation(choose_shape_parameter(problem, log), log).resume();
    plot_probes(problem);
  }
} // namespace hereditas
