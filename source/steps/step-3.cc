/*
 * Step 3: convection and diffusion with a memory, by BDF3 and streamline diffusion.
 *
 *   u_t - eps Laplace u + k . grad u = f + integral from t - d to t of K(t, s) u(s) ds
 *
 * on the unit square, with Dirichlet data and with u given for -d <= t <= 0.
 *
 * Space. Bilinear functions phi_j are tested with w_i = phi_i + delta k . grad phi_i, where
 * delta = h / (2 |k|) max(0, 1 - 2 eps / (|k| h)) vanishes on cells that diffusion dominates. All
 * terms meet the same test functions, so the exact solution still satisfies the equations
 *
 *   M u' + S u = F + M integral of K u,
 *   M_ij = (phi_j, w_i),   S_ij = eps (grad phi_j, grad phi_i) + (k . grad phi_j, w_i).
 *
 * Time. BDF3 takes for u' the slope of the cubic through the new level and the three before it,
 * whatever their spacing: u'_(n+1) = b_0 u_(n+1) + r.
 *
 * Memory. Values and slopes at the levels define a Hermite interpolant of the past, which is
 * integrated against the kernel. The newest interval holds the unknown, so the integral is
 * I + gamma u_(n+1) with a known vector I, and a step is one linear system:
 *
 *   ((b_0 - gamma) M + S) u_(n+1) = F + M (I - r).
 *
 * With a fixed step in the parameter file this program measures the order in time and the effect
 * of the Peclet number. With Step = auto it compares step controllers. See doc/step-3.md.
 */

#include <hereditas/base/format.h>
#include <hereditas/time/extrapolation_controller.h>
#include <hereditas/time/stepper.h>

#include "table.h"
#include "tutorial.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::steps;

  /** What one run did: the size and the L2 error of each step, over the time at its end. */
  struct Record
  {
    Plot::Curve sizes;
    Plot::Curve errors;
    double peak_error = 0.;
    std::uint64_t n_rejected = 0;
  };

  // The time loop
  // -------------
  // The library separates taking a step from choosing it. An Integrator solves the system above
  // for whatever step it is given, and a controller tells it which steps to try and to keep. So
  // one loop serves all runs. It follows the error through the whole run, because at the end time
  // that of a kink has long diffused away.
  template <typename Controller>
  Record
  follow(Controller &controller, const Integrator &integrator, const Expression &exact)
  {
    const Norms norms(integrator.space);
    Record record;
    while (!controller.finished())
      {
        const double start = integrator.time();
        controller.advance();
        const double end = integrator.time();

        const double error = norms.l2_error(integrator.solution(), exact, end);
        record.peak_error = std::max(record.peak_error, error);
        add_point(record.sizes, end, end - start);
        add_point(record.errors, end, error);
      }
    record.n_rejected = controller.n_rejected();
    return record;
  }

  // The Stepper is the controller of `hereditas`. It owns its integrator and does what the section
  // Time of the parameter file asks, be that fixed steps or adaptive ones.
  Record
  solve(const Problem &problem, const Expression &exact)
  {
    const Space space(problem);
    Stepper stepper(problem, space);
    return follow(stepper, stepper.integrator, exact);
  }

  // The order in time
  // -----------------
  // Halving the step divides the error of a smooth solution by 8, until the error in space shows.
  // Across a kink no polynomial fits the solution, and the order falls below 1.
  Plot
  refine_step(Tutorial &tutorial, const Expression &exact, const double coarsest_step)
  {
    Table table("The largest L2 error over all steps", {"1/dt", "error", "quotient", "order"});
    Plot plot{"BDF3 with fixed steps", {"t"}, {"L2 error", true}, {}};
    ObservedOrder order;
    double previous = 0.;

    for (unsigned int level = 0; level < tutorial.problem.study.levels; ++level)
      {
        const double step = coarsest_step / std::exp2(level);
        Record record = solve(tutorial.problem_with({"Time/Step = " + exact_text(step)}), exact);
        table.add_row({rounded_text(1. / step), scientific(record.peak_error),
                       previous > 0. ? fixed(previous / record.peak_error, 3) : "-",
                       order(1. / step, record.peak_error)});
        previous = record.peak_error;
        record.errors.label = "dt = 1/" + rounded_text(1. / step);
        plot.curves.push_back(std::move(record.errors));
      }
    table.print(tutorial.log);
    return plot;
  }

  // The Peclet number
  // -----------------
  // With eps = 1/Pe, less and less diffusion damps the error of each step before the flow carries
  // it out of the domain. The error therefore grows with Pe, but only to a limit. A manufactured
  // source follows the new coefficient, so the exact solution stays what it is.
  void
  sweep_peclet_number(Tutorial &tutorial, const Expression &exact)
  {
    Table table("The same with dt = 1/32 and the diffusion 1/Pe", {"Pe", "upwinding", "error"});
    for (const std::string peclet : {"1", "10", "100", "1000", "10000"})
      {
        const Problem problem =
          tutorial.problem_with({"Equation/Diffusion = 1/" + peclet,
                                 "Equation/Source = manufactured", "Time/Step = 1/32"});
        table.add_row({peclet, Space(problem).streamline ? "yes" : "no",
                       scientific(solve(problem, exact).peak_error)});
      }
    table.print(tutorial.log);
  }

  // Step control
  // ------------
  // The paper extrapolates the last four levels to the new time. With eta the distance of the new
  // level from that guess, and E = Rtol |u| + Atol, it multiplies the step by (E / eta)^(1/4), kept
  // within 0.75 and 1.25. It never repeats a step, so it learns of a kink only after crossing it.
  // Its first levels come from the history, 1/64 apart.
  Record
  solve_with_extrapolation(const Tutorial &tutorial,
                           const Expression &exact,
                           const ExtrapolationController::Rejection rejection)
  {
    const double first_step = std::min(1. / 64., tutorial.problem.time.maximum_step.value_or(1.));
    const Problem problem = tutorial.problem_with(
      {"Time/Order = 3", "Time/Start = history", "Time/Step = " + exact_text(first_step)});
    const Space space(problem);
    Integrator integrator(problem, space);
    ExtrapolationController controller(problem, integrator, rejection);
    return follow(controller, integrator, exact);
  }

  // The default controller rejects steps and varies the order. It also finds the kink in the
  // formulas beforehand, lands on it and starts afresh. The last row takes that knowledge away.
  std::vector<Plot>
  compare_controllers(Tutorial &tutorial, const Expression &exact)
  {
    Table table("Step controllers at the tolerances of the file",
                {"controller", "steps", "rejected", "mean dt", "largest L2 error"});
    const auto tabulate = [&](const std::string &name, const Record &record) {
      const std::size_t n_steps = record.sizes.x.size();
      table.add_row({name, std::to_string(n_steps), std::to_string(record.n_rejected),
                     fixed(tutorial.problem.time.end_time / n_steps, 4),
                     scientific(record.peak_error)});
    };

    using Rejection = ExtrapolationController::Rejection;
    std::vector<std::pair<std::string, Record>> runs{
      {"paper", solve_with_extrapolation(tutorial, exact, Rejection::off)},
      {"paper, rejecting", solve_with_extrapolation(tutorial, exact, Rejection::on)},
      {"default", solve(tutorial.problem, exact)}};

    Plot sizes{"The steps of three controllers", {"t"}, {"step size", true}, {}};
    Plot errors{"Their errors", {"t"}, {"L2 error", true}, {}};
    for (auto &[name, record] : runs)
      {
        tabulate(name, record);
        record.sizes.label = record.errors.label = name;
        record.sizes.markers = true;
        sizes.curves.push_back(record.sizes);
        errors.curves.push_back(record.errors);
      }
    tabulate("default, no breakpoints",
             solve(tutorial.problem_with({"Time/Track breakpoints = false"}), exact));
    table.print(tutorial.log);
    return {sizes, errors};
  }

  void
  run(Tutorial &tutorial)
  {
    const Problem &problem = tutorial.problem;
    tutorial.require(problem.time.scheme == Scheme::bdf, "Time/Scheme", "bdf");
    tutorial.require(problem.equation.order == 1., "Equation/Time derivative order", "the order 1");
    tutorial.require(problem.equation.exact_solution.has_value(), "Equation/Exact solution",
                     "an exact solution to measure errors against");
    const Expression exact = problem.equation.exact_solution.value_or(0.);

    if (problem.time.step)
      {
        const Plot errors = refine_step(tutorial, exact, *problem.time.step);
        sweep_peclet_number(tutorial, exact);
        tutorial.write("step-3.svg", {errors});
      }
    else
      tutorial.write("step-3-adaptive.svg", compare_controllers(tutorial, exact));
  }
} // namespace

int
main(int argc, char **argv)
{
  return Tutorial::main("step-3", argc, argv, run);
}
