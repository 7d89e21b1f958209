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
  } // namespace

  void
  solve(const Problem &problem, Log &log)
  {
    mpi::together([&] { protect_typed_parameters(problem); });
    if (problem.study.refine != Refinement::none)
      return run_convergence_study(problem, problem.file.filename().string(), log);
    Simulation(choose_shape_parameter(problem, log), log).run();
    write_probe_plot(problem);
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
  resume(const Problem &problem, Log &log)
  {
    if (problem.study.refine != Refinement::none)
      throw InputError("--resume",
                       "a convergence study has no checkpoints; run it again without --resume");
    Simulation(choose_shape_parameter(problem, log), log).resume();
    write_probe_plot(problem);
  }
} // namespace hereditas
