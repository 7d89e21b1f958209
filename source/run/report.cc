#include "report.h"

#include <hereditas/algebra/round_off.h>
#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/base/mpi.h>
#include <hereditas/base/timing.h>
#include <hereditas/basis/dual_bernstein.h>
#include <hereditas/input/checks.h>

#include <sys/resource.h>

#include "model_warnings.h"

namespace hereditas
{
  namespace
  {
    std::string
    count(const std::uint64_t n, const std::string &noun)
    {
      return std::to_string(n) + " " + noun + (n == 1 ? "" : "s");
    }

    /** " of the fields u, v" */
    std::string
    fields_text(const Model &model)
    {
      if (model.is_shorthand)
        return "";
      std::string text = model.n_shown_fields() == 1 ? " of the field " : " of the fields ";
      for (std::size_t f = 0; f < model.n_shown_fields(); ++f)
        text += (f == 0 ? "" : ", ") + model.fields[f].name;
      const std::size_t n_hidden = model.fields.size() - model.n_shown_fields();
      return n_hidden == 0 ? text : text + " and " + count(n_hidden, "rate");
    }

    void
    report_forward_euler(const Problem &problem, const double limit, Log &log)
    {
      if (limit == 0.)
        log.warn_once(
          problem.origin("Time/Scheme") +
          ": forward Euler is unstable at every step size here, since nothing damps the "
          "convection (its stability limit is 0); use bdf or crank-nicolson");
      else if (problem.time.step.value_or(0.) > limit)
        log.warn_once(problem.origin("Time/Step") + ": forward Euler is unstable: the step " +
                      rounded_text(*problem.time.step, 4) + " is past its stability limit of " +
                      step_limit_text(limit) + "; shorten the step, or use bdf");
      else if (limit < problem.time.end_time)
        log.info("  forward Euler is stable up to the step " + step_limit_text(limit));
    }

    void
    report_growing_modes(const Problem &problem, const FieldModel &field, Log &log)
    {
      const auto present = std::find_if(field.linear.begin(), field.linear.end(),
                                        [](const LinearTerm &term) { return term.reading == 0; });
      if (present == field.linear.end())
        return;
      const Coefficients &coefficients = present->form;
      const double time = problem.time.end_time;
      // A negative reaction makes the equation's own modes grow, which is no fault of the method.
      const double limit = critical_order(
        problem.element.degree, coefficients.diffusion.at_time(time),
        coefficients.velocity[0].at_time(time), std::max(0., coefficients.reaction.at_time(time)),
        problem.mesh.cell_width(0));
      if (field.order > limit)
        log.warn_once(problem.origin("Element/Family") + ": dual-bernstein of degree " +
                      std::to_string(problem.element.degree) +
                      " has growing modes above the critical time derivative order " +
                      rounded_text(limit, 3) + ", and this problem has " +
                      rounded_text(field.order) + "; bernstein is the stable choice");
    }

    void
    report_round_off(const Problem &problem, const Integrator &integrator, Log &log)
    try
      {
        if (!integrator.system.is_plain())
          return;
        const Model &model = integrator.space.model;
        // The estimate is for the worst case, and few meshes resolve a solution better than this.
        const double negligible = std::max(1e-4, problem.time.relative_tolerance);
        const double end = problem.time.end_time;
        const double error = round_off_error(
          integrator.system.mass().at(end), integrator.system.of(0).at(end),
          std::pow(end, model.fields[0].order), negligible, integrator.space.make_solver());
        if (error > negligible)
          log.warn(
            (model.is_shorthand ? problem.origin("Equation/Diffusion") : model.fields[0].origin) +
            ": round-off in the matrix may change the solution by " +
            rounded_text(100. * error, 2) +
            "%, since diffusion across the thinnest cells is so much faster than the slowest "
            "change; use fewer cells across a thin layer, or a lower contrast");
      }
    catch (const FormulaError &)
      {
        // The run reports that when it gets there, and keeps its results until then.
      }

    std::string
    timing_summary()
    {
      std::vector<std::pair<std::string, double>> totals = Stopwatch::totals();
      std::sort(totals.begin(), totals.end(),
                [](const auto &a, const auto &b) { return a.second > b.second; });
      double total = 0.;
      for (const auto &[activity, seconds] : totals)
        total += seconds;
      std::string line = "Time: " + rounded_text(total, 3) + " s (";
      for (const auto &[activity, seconds] : totals)
        if (seconds >= 0.01 * total)
          line += (line.back() == '(' ? "" : ", ") + activity + " " +
                  std::to_string(std::lround(100. * seconds / total)) + "%";
      return line + ")";
    }
  } // namespace

  void
  report_setup(const Problem &problem, const Stepper &stepper, Log &log)
  {
    const Space &space = stepper.integrator.space;
    const auto n_cells =
      static_cast<std::uint64_t>(mpi::sum(static_cast<double>(space.grid.n_cells())));
    log.info(std::to_string(problem.dimension) + "D, " + name(problem.element.family) +
             " of degree " + std::to_string(problem.element.degree) +
             (std::any_of(space.fields.begin(), space.fields.end(),
                          [](const Space::Field &field) { return field.streamline; }) ?
                " with SUPG" :
                "") +
             ", " + count(n_cells, "cell") + ", " +
             count(space.layout().n_global() * space.model.fields.size(), "unknown") +
             fields_text(space.model) +
             (mpi::size() > 1 ? " on " + count(mpi::size(), "rank") : ""));
    log.info("  " + name(problem.time.scheme) +
             (problem.time.step ? " with the step " + rounded_text(*problem.time.step) :
                                  " with adaptive steps") +
             " to t = " + rounded_text(problem.time.end_time));
    for (const std::string &method : stepper.integrator.methods())
      log.info("  " + method);
    for (const std::string &warning : model_warnings(problem, space.model))
      log.warn_once(warning);
    if (const auto warning =
          memory_warning(problem, static_cast<double>(n_cells), space.grid.simplices))
      log.warn_once(*warning);
    if (!space.grid.is_box)
      {
        const Space::Samples samples = space.sample_cells(2000);
        if (const auto warning =
              delayed_diffusion_warning(problem, samples.points, samples.materials))
          log.warn_once(*warning);
      }
    if (stepper.stable_step() && stepper.integrator.has_stiff_memory())
      log.warn_once(
        problem.origin("Time/Scheme") +
        ": forward Euler may be unstable at this step size or at any, since a memory term "
        "outweighs the diffusion that damps it; use bdf or crank-nicolson");
    else if (const std::optional<double> limit = stepper.stable_step())
      report_forward_euler(problem, *limit, log);
    report_round_off(problem, stepper.integrator, log);
    if (problem.element.family == Family::dual_bernstein)
      report_growing_modes(problem, space.model.fields.front(), log);
  }

  void
  report_progress(const Problem &problem,
                  const double time,
                  const std::uint64_t n_steps,
                  const StepControl::Step &step,
                  Log &log)
  {
    if (log.wants_progress())
      log.progress(std::to_string(static_cast<int>(100. * time / problem.time.end_time)) +
                   "%  t = " + rounded_text(time, 4) + "  step " + std::to_string(n_steps) +
                   " of size " + rounded_text(step.size, 2) + " and order " +
                   std::to_string(step.order));
  }

  void
  report_end(const Problem &problem,
             const Stepper &stepper,
             const std::uint64_t n_steps,
             const std::vector<std::optional<Norms::Errors>> &errors,
             Log &log)
  {
    const LinearSolver &solver = stepper.integrator.solver.full;
    log.info("Reached t = " + rounded_text(problem.time.end_time) + " in " +
             count(n_steps, "step") + " (" + std::to_string(stepper.n_rejected()) + " rejected)");
    log.info("  " + count(solver.statistics().solves, "linear solve") + " by " + solver.name() +
             ": " + count(solver.statistics().setups, "set-up") + ", " +
             count(solver.statistics().applications, "application"));
    if (const std::uint64_t reduced = stepper.integrator.solver.n_reduced(); reduced > 0)
      log.info("  " + count(reduced, "more solve") + " in the span of earlier solutions");
    const Model &model = stepper.integrator.space.model;
    for (std::size_t f = 0; f < errors.size(); ++f)
      if (const std::optional<Norms::Errors> &error = errors[f])
        log.info("  error" + (model.is_shorthand ? "" : " of " + model.fields[f].name) +
                 " at the end: L2 " + rounded_text(error->l2, 4) + ", H1 " +
                 rounded_text(error->h1(), 4) + ", maximum " + rounded_text(error->maximum, 4));
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    log.info(timing_summary() + "; peak memory " +
             std::to_string(std::lround(mpi::max(static_cast<double>(usage.ru_maxrss)) / 1024.)) +
             " MB" + (mpi::size() > 1 ? " a rank" : ""));
    log.info("Results are in " + problem.output.directory.string() +
             (problem.output.write_vtu ? "; open solution.pvd in ParaView" : ""));
  }
} // namespace hereditas
