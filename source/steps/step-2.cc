/*
 * Step 2: the equation of step 1, by cubic B-splines and the forward Euler scheme.
 *
 *   u_t = a1 u_xx(x, t) + a2 u_xx(x, t - tau) + f   on (0, pi),   u = 0 at both ends.
 *
 * Cubic B-splines have two continuous derivatives. On C cells with fixed ends they leave C + 1
 * unknowns, a third of what cubic Lagrange elements need for the order 4. Their mass matrix D and
 * stiffness matrix E have seven diagonals. With L steps to the lag, forward Euler reads every term
 * at the start of the step:
 *
 *   D c^n = (D - a1 dt E) c^(n-1) - a2 dt E c^(n-1-L) + dt F(t_(n-1)).
 *
 * The error is O(h^4 + dt), so the order 4 shows only if dt shrinks like h^4. The scheme is also
 * only conditionally stable. This program measures the order if the parameter file has an exact
 * solution, and the stability limit if it has none. doc/step-2.md has the source of the method and
 * the results.
 *
 * No line below mentions splines: the element and the scheme are entries of the parameter file.
 */

#include <hereditas/base/format.h>
#include <hereditas/run/amplification.h>
#include <hereditas/time/forward_euler.h>
#include <hereditas/time/stepper.h>

#include <set>

#include "delay_diffusion.h"
#include "table.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::steps;

  // The order of convergence
  // ------------------------
  // The paper counts N + 1 cells, doubles N, and takes the longest step that divides the lag and
  // does not exceed kappa (pi / N)^4. Doubling N therefore costs 16 times the steps, and 16 times
  // the stored levels.
  Plot::Curve
  refine(Tutorial &tutorial, const Expression &exact, const double tau, const double kappa)
  {
    const MeshSettings &mesh = tutorial.problem.mesh;
    tutorial.require(mesh.refined_cells(0) > 1, "Mesh/Cells", "at least 2 cells");
    const double length = mesh.upper_corner[0] - mesh.lower_corner[0];

    const std::string rule = "dt = " + rounded_text(kappa) + " (length/N)^4";
    Table table("Errors at the knots at the end time, with " + rule,
                {"N", "cells", "L", "dt/limit", "L2", "order", "Linf", "order", "L2/dt"});
    ObservedOrder l2_order, maximum_order;
    Plot::Curve curve{rule, {}, {}, true};

    for (unsigned int level = 0; level < tutorial.problem.study.levels; ++level)
      {
        const double n = std::exp2(level) * (mesh.refined_cells(0) - 1);
        const double cells = n + 1.;
        const double steps_to_lag = std::ceil(tau / (kappa * std::pow(length / n, 4)));
        const double step = tau / steps_to_lag;

        const Problem problem = discretized(tutorial, cells, step);
        const Space space(problem);
        Stepper stepper(problem, space);

        // An explicit step still solves with the mass matrix, by one banded factorisation.
        while (!stepper.finished())
          stepper.advance();

        // A last column that stays constant says that nearly all of the error is that of Euler.
        const KnotNorms::Result error =
          KnotNorms(problem, space)(stepper.integrator.solution(), exact, problem.time.end_time);
        table.add_row({fixed(n, 0), fixed(cells, 0), fixed(steps_to_lag, 0),
                       fixed(step / stepper.stable_step().value_or(NAN), 3), scientific(error.l2),
                       l2_order(cells, error.l2), scientific(error.maximum),
                       maximum_order(cells, error.maximum), fixed(error.l2 / step, 4)});
        add_point(curve, cells, error.l2);
      }
    table.print(tutorial.log);
    return curve;
  }

  // Watching an instability
  // -----------------------
  // An unstable mode starts from the little of it that the data holds, often only round-off, so a
  // run can look right for a long time. The loop records the largest value at the knots, and
  // leaves once there is no doubt.
  Plot::Curve
  largest_value(const Problem &problem)
  {
    const Space space(problem);
    Stepper stepper(problem, space);
    const Integrator &state = stepper.integrator;
    const KnotNorms norms(problem, space);

    Plot::Curve curve;
    add_point(curve, 0., norms(state.solution()).maximum);
    const double blown_up = 1e4 * std::max(1., curve.y[0]);
    while (!stepper.finished() && curve.y.back() < blown_up)
      {
        stepper.advance();
        add_point(curve, state.time(), norms(state.solution()).maximum);
      }
    return curve;
  }

  // The stability limit
  // -------------------
  // Put c^n = z^n v into the scheme, where E v = lambda D v:
  //
  //   z^(L+1) - (1 - a1 dt lambda) z^L + a2 dt lambda = 0.
  //
  // If |a2| < a1, all roots lie inside the unit circle for every L as long as
  //
  //   dt lambda_max (a1 + |a2|) < 2,
  //
  // so the delayed diffusion restricts the step just as the instantaneous one does. Every forward
  // Euler run computes this limit from its own matrices.
  double
  stability_limit(const Problem &problem, const Space &space)
  {
    return forward_euler_limit(problem, space, System(problem, space));
  }

  // The table has the paper's five runs, which take L = m + 1, and the two on either side of the
  // limit. Each gets the prediction, the largest root, and then the experiment.
  Plot
  study_stability(Tutorial &tutorial, const double tau)
  {
    const Problem &given = tutorial.problem;
    const Space space(given);
    const Amplification amplification(given, space);

    const double limit = stability_limit(given, space);
    tutorial.log.info("Forward Euler is stable for every lag if 1/dt > " +
                      rounded_text(1. / limit, 5) + "\n");
    std::set<unsigned int> runs{41, 51, 101, 201, 501};
    constexpr double longest_run = 1e6;
    if (const double critical = tau / limit; critical >= 1. && critical < longest_run)
      runs.insert({static_cast<unsigned int>(critical), static_cast<unsigned int>(critical) + 1});

    Table table("Stability with L steps to the lag",
                {"L", "dt/limit", "spectral radius", "verdict", "run ends at", "max |U| there"});
    Plot plot{"Forward Euler around its stability limit", {"t"}, {"max |U|", true}, {}};
    for (const unsigned int steps_to_lag : runs)
      {
        const double step = tau / steps_to_lag;
        const double radius = amplification.spectral_radius(0., steps_to_lag);
        Plot::Curve curve = largest_value(discretized(tutorial, given.mesh.refined_cells(0), step));
        table.add_row({std::to_string(steps_to_lag), fixed(step / limit, 3), fixed(radius, 8),
                       radius < 1. ? "stable" : "unstable", fixed(curve.x.back()),
                       scientific(curve.y.back())});
        curve.label = "L = " + std::to_string(steps_to_lag);
        curve.dashed = radius >= 1.;
        plot.curves.push_back(std::move(curve));
      }
    table.print(tutorial.log);
    return plot;
  }

  void
  run(Tutorial &tutorial)
  {
    const double tau = require_one_lag(tutorial, Scheme::forward_euler);
    if (const std::optional<Expression> &exact = tutorial.problem.equation.exact_solution)
      {
        Plot plot{"Cubic B-splines and forward Euler", {"cells", true}, {"L2 error", true}, {}};
        for (const double kappa : {0.5, 1.})
          plot.curves.push_back(refine(tutorial, *exact, tau, kappa));
        tutorial.write("step-2.svg", {plot});
      }
    else
      tutorial.write("step-2-stability.svg", {study_stability(tutorial, tau)});
  }
} // namespace

int
main(int argc, char **argv)
{
  return Tutorial::main("step-2", argc, argv, run);
}
