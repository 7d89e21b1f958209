// Step 4: C-Bezier and H-Bezier elements, and how to choose their shape parameter.
//
// We solve
//
//   u_t - (a u_x)_x + b u_x + c u = f
//
// on equal cells of width h. A quadratic Lagrange cell spans {1, x, x^2}. A quadratic Bezier cell
// has as many unknowns and gives matrices of the same pattern, but spans
//
//   {1, sin(omega x), cos(omega x)}      (C-Bezier), or
//   {1, sinh(omega x), cosh(omega x)}    (H-Bezier).
//
// The shape parameter is alpha = omega h. Polynomials are the functions with u''' = 0, and their
// error is about h^3 |u'''|. The Bezier spaces are the functions with u''' +- omega^2 u' = 0, and
// their error is about h^3 |u''' +- omega^2 u'|. So the order is the same, and the constant is
// anything from zero to worse than before. This program shows all of that:
//
//   1. both elements on a sequence of meshes;
//   2. the error as a function of omega;
//   3. the omega that the library finds without knowing the solution.
//
// doc/step-4.md discusses the results.

#include <hereditas/base/format.h>
#include <hereditas/basis/bezier.h>
#include <hereditas/run/shape_parameter.h>
#include <hereditas/space/norms.h>
#include <hereditas/time/stepper.h>

#include "table.h"
#include "tutorial.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::steps;

  // Nothing in a solve depends on the family. The Space makes the element and the matrices
  //
  //   M_ij = (phi_j, phi_i),    A_ij(t) = (a phi_j', phi_i') + (b phi_j' + c phi_j, phi_i),
  //
  // and with Scheme = crank-nicolson each advance() solves
  //
  //   (M/dt + A(t_(n+1))/2) y^(n+1) = (M/dt - A(t_n)/2) y^n + (F(t_n) + F(t_(n+1)))/2.
  //
  // The paper's solutions are at most quadratic in t, which this scheme follows exactly. Its tables
  // therefore show the error in space. They take all norms over the 4 Gauss points of a cell, as
  // Norms does if the file sets the quadrature.
  Norms::Errors
  solve(const Problem &problem)
  {
    const Space space(problem);
    Stepper stepper(problem, space);
    while (!stepper.finished())
      stepper.advance();
    return Norms(space).errors(stepper.integrator.solution(),
                               problem.equation.exact_solution.value_or(0.), problem.time.end_time);
  }

  // The baseline: the same mesh, degree and steps with polynomials.
  Problem
  with_lagrange(Problem problem)
  {
    problem.element.family = Family::lagrange;
    problem.element.shape_parameter.clear();
    return problem;
  }

  // A shape parameter is a formula in h, so that it can follow a refinement.
  Problem
  with_frequency(Problem problem, const double omega)
  {
    problem.element.shape_parameter = {omega * Expression::variable(variables::h)};
    return problem;
  }

  double
  shape_parameter(const Problem &problem)
  {
    double alpha = 0.;
    problem.element.shape_parameter[0].evaluate(
      Arguments().set(variables::h, problem.mesh.cell_width(0)), 1, &alpha);
    return alpha;
  }

  double
  frequency(const Problem &problem)
  {
    return shape_parameter(problem) / problem.mesh.cell_width(0);
  }

  // Part 1: the paper's table. Both elements converge with the order degree + 1, unless the Bezier
  // space holds the solution. Its "error" is then that of the quadrature, and soon round-off.
  void
  compare_on_meshes(Tutorial &tutorial, const Problem &first)
  {
    const std::string family = name(first.element.family);
    Table table(
      "Errors at the end time: lagrange on the left, " + family + " on the right",
      {"h", "Linf", "L2", "order", "H1 semi", "|", "alpha", "Linf", "L2", "order", "H1 semi"});
    ObservedOrder lagrange_order, bezier_order;
    for (unsigned int level = 0; level < first.study.levels; ++level)
      {
        Problem problem = tutorial.problem_with(
          {"Mesh/Refinements = " + std::to_string(first.mesh.refinements + level)});
        problem.element = first.element;
        const double h = problem.mesh.cell_width(0);
        const Norms::Errors lagrange = solve(with_lagrange(problem));
        const Norms::Errors bezier = solve(problem);
        table.add_row({rounded_text(h), scientific(lagrange.maximum, 4), scientific(lagrange.l2, 4),
                       lagrange_order(1. / h, lagrange.l2), scientific(lagrange.h1_seminorm, 4),
                       "|", fixed(shape_parameter(problem), 4), scientific(bezier.maximum, 4),
                       scientific(bezier.l2, 4), bezier_order(1. / h, bezier.l2),
                       scientific(bezier.h1_seminorm, 4)});
      }
    table.print(tutorial.log);
  }

  // Part 2: the error against omega on the first mesh. It starts at that of polynomials, since the
  // Bezier functions become Bernstein polynomials as alpha -> 0. If the space can hold the
  // solution, the curve has a narrow funnel: a gain of 1,000 needs omega to 0.05%.
  Plot::Curve
  error_against_frequency(const Problem &problem, const double centre)
  {
    const BezierKind kind = bezier_kind(problem.element.family);
    const double largest =
      largest_shape_parameter(kind, problem.element.degree) / problem.mesh.cell_width(0);

    // The samples crowd around the centre, where the funnel is.
    constexpr int n_each_side = 40;
    Plot::Curve curve{name(problem.element.family), {}, {}};
    for (int i = -n_each_side; i <= n_each_side; ++i)
      if (const double omega = centre * (1. + std::pow(1. * i / n_each_side, 3)); omega < largest)
        add_point(curve, omega, solve(with_frequency(problem, omega)).l2);
    return curve;
  }

  // Part 3: the choices side by side, in a table and on the curve. The automatic one comes from a
  // pilot solution of higher degree, and never sees the exact solution.
  void
  compare_choices(Tutorial &tutorial, const Problem &automatic)
  {
    const Problem &given = tutorial.problem;
    const double lagrange_error = solve(with_lagrange(given)).l2;

    // Where auto finds nothing, one wave or one factor e^pi across the domain sets the scale.
    const double length = given.mesh.upper_corner[0] - given.mesh.lower_corner[0];
    const Plot::Curve bezier = error_against_frequency(
      given, frequency(automatic) > 0. ? frequency(automatic) : M_PI / length);
    Plot::Curve lagrange{"lagrange", {0., bezier.x.back()}, {lagrange_error, lagrange_error}};
    lagrange.dashed = true;
    Plot plot{"The error against the shape parameter, h = " +
                rounded_text(given.mesh.cell_width(0)),
              {"omega = shape parameter / h"},
              {"L2 error", true},
              {bezier, lagrange}};

    Table table("The choice of the shape parameter on the first mesh",
                {"choice", "omega", "L2", "gain"});
    table.add_row({"lagrange", "-", scientific(lagrange_error), "1"});
    const auto add_choice = [&](const std::string &label, const Problem &problem) {
      const double omega = frequency(problem), error = solve(problem).l2;
      table.add_row({label, rounded_text(omega, 7), scientific(error),
                     rounded_text(lagrange_error / error, 3)});
      plot.curves.push_back({label, {omega}, {error}, true});
    };
    if (!given.element.shape_parameter.empty())
      add_choice("given", given);
    add_choice("auto", automatic);

    table.print(tutorial.log);
    tutorial.write("step-4.svg", {plot});
  }

  void
  run(Tutorial &tutorial)
  {
    const Problem &problem = tutorial.problem;
    tutorial.require(problem.dimension == 1, "Dimension", "one dimension");
    tutorial.require(problem.element.family == Family::c_bezier ||
                       problem.element.family == Family::h_bezier,
                     "Element/Family", "c-bezier or h-bezier");
    tutorial.require(problem.equation.exact_solution.has_value(), "Equation/Exact solution",
                     "an exact solution");

    // An empty list of shape parameters is how a Problem says `auto`.
    Problem undecided = problem;
    undecided.element.shape_parameter.clear();
    const Problem automatic = choose_shape_parameter(undecided, tutorial.log);
    tutorial.log.info("");

    compare_on_meshes(tutorial, problem.element.shape_parameter.empty() ? automatic : problem);
    compare_choices(tutorial, automatic);
  }
} // namespace

int
main(int argc, char **argv)
{
  return Tutorial::main("step-4", argc, argv, run);
}
