/*
 * Step 1: diffusion with a delay, by hat functions and the Crank-Nicolson scheme.
 *
 *   u_t = a1 u_xx(x, t) + a2 u_xx(x, t - tau) + f   on (0, pi),
 *   u = 0 at both ends,   u = psi for -tau <= t <= 0.
 *
 * Write u as a sum of hat functions (linear B-splines) with coefficients c(t), and test the
 * equation with the same functions. With their mass matrix B, stiffness matrix A and loads F,
 *
 *   B c'(t) + a1 A c(t) + a2 A c(t - tau) = F(t).
 *
 * Crank-Nicolson averages every term over the two ends of a step. If m steps make up the lag, the
 * delayed values are levels that were computed earlier, and one tridiagonal system remains:
 *
 *   (B + a1 dt A/2) c^n = (B - a1 dt A/2) c^(n-1) - a2 dt A (c^(n-m) + c^(n-m-1))/2
 *                         + dt (F(t_n) + F(t_(n-1)))/2.
 *
 * The error is O(h^2 + dt^2), and the scheme is stable for every step if |a2| < a1. This program
 * measures the first claim if the parameter file has an exact solution, and the second if it has
 * none. doc/step-1.md has the source of the method and the results.
 */

#include <hereditas/base/format.h>
#include <hereditas/run/amplification.h>
#include <hereditas/time/stepper.h>

#include "delay_diffusion.h"
#include "table.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::steps;

  // Solving a problem
  // -----------------
  // Three objects make a run. The Problem is the parameter file, read and checked. The Space has
  // the mesh and the hat functions. The Stepper assembles B, A and F on that space, projects the
  // history psi, and keeps as much of the past as the lag needs. The program `hereditas` uses the
  // same three, so it gives the same numbers.
  KnotNorms::Result
  error_at_end(const Problem &problem, const Expression &exact)
  {
    const Space space(problem);
    Stepper stepper(problem, space);

    // Each pass solves the system above once. Its matrix is factorised in the first pass only.
    while (!stepper.finished())
      stepper.advance();

    return KnotNorms(problem, space)(stepper.integrator.solution(), exact, problem.time.end_time);
  }

  // To follow the solution in time, read it between the steps. Its coefficients mean something
  // only together with their space, and PointValues turns them into values.
  Plot::Curve
  value_at_centre(const Problem &problem)
  {
    const Space space(problem);
    Stepper stepper(problem, space);
    const Integrator &state = stepper.integrator;
    const double centre = (problem.mesh.lower_corner[0] + problem.mesh.upper_corner[0]) / 2.;
    const PointValues probe(space, {Point{centre, 0., 0.}});

    Plot::Curve curve;
    add_point(curve, 0., probe(state.solution())[0]);
    while (!stepper.finished())
      {
        stepper.advance();
        add_point(curve, state.time(), probe(state.solution())[0]);
      }
    return curve;
  }

  // The order in space
  // ------------------
  // Each level doubles the cells and takes the m that brings dt closest to h^2. The error in time
  // is then O(h^4), and the table shows the error in space.
  Plot
  refine_mesh(Tutorial &tutorial, const Expression &exact, const double tau)
  {
    const MeshSettings &mesh = tutorial.problem.mesh;
    Table table("Errors at the knots at the end time, with dt close to h^2",
                {"cells", "m", "L2", "order", "Linf", "order"});
    ObservedOrder l2_order, maximum_order;
    Plot::Curve l2{"L2", {}, {}, true}, maximum{"Linf", {}, {}, true};
    Plot::Curve slope{"order 2", {}, {}, false, true};

    for (unsigned int level = 0; level < tutorial.problem.study.levels; ++level)
      {
        const double cells = std::exp2(level) * mesh.refined_cells(0);
        const double h = mesh.cell_width(0) / std::exp2(level);
        const double m = std::max(1., std::round(tau / (h * h)));
        const KnotNorms::Result error = error_at_end(discretized(tutorial, cells, tau / m), exact);

        table.add_row({fixed(cells, 0), fixed(m, 0), scientific(error.l2),
                       l2_order(cells, error.l2), scientific(error.maximum),
                       maximum_order(cells, error.maximum)});
        add_point(l2, cells, error.l2);
        add_point(maximum, cells, error.maximum);
        add_point(slope, cells, 2. * l2.y[0] / std::exp2(2. * level));
      }
    table.print(tutorial.log);
    return {
      "Hat functions and Crank-Nicolson", {"cells", true}, {"error", true}, {l2, maximum, slope}};
  }

  // The order in time
  // -----------------
  // On a fixed mesh the error in space hides the one in time. But it is the same for all steps and
  // cancels in the change from one step size to the next, which falls like dt^2.
  void
  refine_step(Tutorial &tutorial, const double coarsest_step)
  {
    const Problem &given = tutorial.problem;
    Table table("The value at the centre at the end time, on the mesh of the file",
                {"dt", "U", "change", "order"});
    ObservedOrder order;
    double previous = NAN;

    for (unsigned int level = 0; level <= given.study.levels; ++level)
      {
        const double step = coarsest_step / std::exp2(level);
        const double value =
          value_at_centre(discretized(tutorial, given.mesh.refined_cells(0), step)).y.back();
        const double change = std::abs(value - previous);
        table.add_row({rounded_text(step), fixed(value, 9), level > 0 ? scientific(change) : "-",
                       order(1. / step, change)});
        previous = value;
      }
    table.print(tutorial.log);
  }

  // Stability
  // ---------
  // Put c^n = z^n v into the scheme, where A v = lambda B v. With q = dt lambda / 2,
  //
  //   (1 + a1 q) z^(m+1) - (1 - a1 q) z^m + a2 q (z + 1) = 0.
  //
  // Every solution decays if all roots for all lambda lie inside the unit circle. The largest
  // modulus, the spectral radius, tends to 1 as the step shrinks. What settles is the rate
  // log(radius) / dt: it tends to that of the slowest mode before discretisation in time.
  Plot
  study_stability(Tutorial &tutorial, const double tau)
  {
    const Problem &given = tutorial.problem;
    const Amplification amplification(given, Space(given));
    Table table("Stability with m steps to the lag",
                {"m", "spectral radius", "growth rate", "verdict", "U(centre, end)"});

    for (const unsigned int m : {40, 50, 200, 500})
      {
        const double radius = amplification.spectral_radius(0.5, m);
        const Problem problem = discretized(tutorial, given.mesh.refined_cells(0), tau / m);
        table.add_row({std::to_string(m), fixed(radius, 8), fixed(std::log(radius) * m / tau, 5),
                       radius < 1. ? "stable" : "unstable",
                       scientific(value_at_centre(problem).y.back(), 8)});
      }
    table.print(tutorial.log);

    Plot::Curve curve = value_at_centre(given);
    curve.label = "with the step of the file";
    return {"The solution at the centre", {"t"}, {"U"}, {curve}};
  }

  void
  run(Tutorial &tutorial)
  {
    const double tau = require_one_lag(tutorial, Scheme::crank_nicolson);
    if (const std::optional<Expression> &exact = tutorial.problem.equation.exact_solution)
      {
        const Plot errors = refine_mesh(tutorial, *exact, tau);
        refine_step(tutorial, tutorial.problem.time.step.value_or(tau));
        tutorial.write("step-1.svg", {errors});
      }
    else
      tutorial.write("step-1-stability.svg", {study_stability(tutorial, tau)});
  }
} // namespace

int
main(int argc, char **argv)
{
  return Tutorial::main("step-1", argc, argv, run);
}
