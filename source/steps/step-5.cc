// Step 5: a Caputo derivative, with a Petrov-Galerkin method in the Bernstein basis.
//
// We solve the time-fractional advection-dispersion equation
//
//   D_t^alpha u = k1 u_xx - k2 u_x + S,    u = 0 at both ends,
//   D_t^alpha u = 1/Gamma(1 - alpha) int_0^t (t - s)^(-alpha) u_s ds,    0 < alpha < 1.
//
// In space, U is one polynomial of degree N in the Bernstein basis B_i. The derivative of B_i is a
// sum of its neighbours, so testing with the dual functions, (B_i, psi_j) = delta_ij, gives the
// identity as the mass matrix and a matrix G with five diagonals for -k1 u_xx + k2 u_x.
//
// In time, the L1 formula integrates the kernel exactly against the piecewise linear interpolant of
// u. With M steps of size tau, mu = tau^(-alpha)/Gamma(2 - alpha) and
// b_j = (j + 1)^(1 - alpha) - j^(1 - alpha), a step is
//
//   (mu I + G) c^(k+1) = mu (c^k - sum_(j<k) b_(k-j) (c^(j+1) - c^j)) + (S(t_(k+1)), psi_i).
//
// Its order is 2 - alpha if u is smooth. The program prints the paper's tables for a file with
// Family = dual-bernstein, and for any file what the default scheme gains over L1.
// doc/step-5.md discusses the results.

#include <hereditas/base/format.h>
#include <hereditas/basis/dual_bernstein.h>
#include <hereditas/space/norms.h>
#include <hereditas/space/point_values.h>
#include <hereditas/time/stepper.h>

#include "condition_numbers.h"
#include "table.h"
#include "tutorial.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::steps;

  struct Errors
  {
    double maximum = 0.;
    double l2 = 0.;
    double h1 = 0.;
  };

  // The paper takes the maximum and the root mean square of the error over 100 even points.
  Errors
  measure(const Problem &problem, const Integrator &integrator)
  {
    const Expression exact = problem.equation.exact_solution.value_or(0.);
    const double left = problem.mesh.lower_corner[0], right = problem.mesh.upper_corner[0];
    std::vector<Point> points(100);
    for (std::size_t j = 0; j < points.size(); ++j)
      points[j][0] = left + (right - left) * j / points.size();
    const std::vector<double> values = PointValues(integrator.space, points)(integrator.solution());

    Errors errors;
    for (std::size_t j = 0; j < points.size(); ++j)
      {
        const double error =
          values[j] - exact.substitute(variables::x, points[j][0]).at_time(integrator.time());
        errors.maximum = std::max(errors.maximum, std::abs(error));
        errors.l2 = std::hypot(errors.l2, error / std::sqrt(points.size()));
      }
    errors.h1 =
      Norms(integrator.space).errors(integrator.solution(), exact, integrator.time()).h1();
    return errors;
  }

  // The time loop, on the times T (k/M)^grading. The L1 formula is what the Integrator does in a
  // step of order 1: it convolves the kernel with the slope of the polynomials that it stepped
  // with. It keeps the sum over j as a few dozen exponentials, so a step costs the same for any k.
  Errors
  solve_l1(Problem problem, const unsigned int n_steps, const double grading = 1.)
  {
    problem.time.scheme = Scheme::l1;
    problem.time.relative_tolerance = 1e-11; // With given steps, this concerns only that sum.
    const Space space(problem);
    Integrator integrator(problem, space);
    integrator.cut(1); // The boundary values may jump away from the initial value.
    for (unsigned int k = 1; k <= n_steps; ++k)
      integrator.step(problem.time.end_time * std::pow(1. * k / n_steps, grading), 1);
    return measure(problem, integrator);
  }

  // The file is read again, since a manufactured source depends on alpha.
  Problem
  variant(const Tutorial &tutorial, const double alpha, const unsigned int degree)
  {
    return tutorial.problem_with({"Equation/Time derivative order = " + exact_text(alpha),
                                  "Element/Degree = " + std::to_string(degree)});
  }

  struct Resolution
  {
    unsigned int n_steps;
    unsigned int degree;
  };

  // The paper's tables of errors and of rates. Its columns headed L2 are sqrt(10) times that norm.
  void
  print_errors(Tutorial &tutorial, const std::string &title, const std::vector<Resolution> &rows)
  {
    Table table(title, {"alpha", "M", "N", "Linf", "rate", "L2", "rate", "sqrt(10) L2"});
    for (const double alpha : {0.25, 0.5, 0.75})
      {
        ObservedOrder maximum_rate, l2_rate;
        for (const auto &[n_steps, degree] : rows)
          {
            const Errors errors = solve_l1(variant(tutorial, alpha, degree), n_steps);
            table.add_row({fixed(alpha), std::to_string(n_steps), std::to_string(degree),
                           scientific(errors.maximum, 2), maximum_rate(n_steps, errors.maximum),
                           scientific(errors.l2, 2), l2_rate(n_steps, errors.l2),
                           scientific(std::sqrt(10.) * errors.l2, 2)});
          }
      }
    table.print(tutorial.log);
  }

  // The error falls faster than any power of N, until it meets that of the time steps.
  Plot
  spectral_convergence(Tutorial &tutorial)
  {
    Table table("H1 error against the degree", {"N", "M = 100", "M = 400"});
    Plot::Curve coarse{"100 steps", {}, {}, true}, fine{"400 steps", {}, {}, true, true};
    for (unsigned int degree = 4; degree <= 14; degree += 2)
      {
        const Problem problem = variant(tutorial, tutorial.problem.equation.order, degree);
        add_point(coarse, degree, solve_l1(problem, 100).h1);
        add_point(fine, degree, solve_l1(problem, 400).h1);
        table.add_row(
          {std::to_string(degree), scientific(coarse.y.back()), scientific(fine.y.back())});
      }
    table.print(tutorial.log);
    return {"Spectral convergence", {"degree N"}, {"H1 error", true}, {coarse, fine}};
  }

  // The matrix mu I + G is well conditioned, but G is far from normal. A mode of D^alpha c = -G c
  // decays only if its eigenvalue has |arg lambda| < pi (1 - alpha/2), which bounds alpha.
  void
  print_matrix_properties(Tutorial &tutorial)
  {
    const Problem &problem = tutorial.problem;
    const Coefficients &coefficients = problem.equation.coefficients;
    const double k1 = coefficients.diffusion.at_time(0.), k2 = coefficients.velocity[0].at_time(0.);
    const double reaction = coefficients.reaction.at_time(0.), length = problem.mesh.cell_width(0);
    const double alpha = problem.equation.order;
    const double mu = std::pow(40., alpha) / std::tgamma(2. - alpha);

    Table table("The matrix A of a step of 1/40, and the alpha above which modes grow",
                {"N", "cond(A^T)", "over cond(Hilbert)", "critical alpha"});
    for (unsigned int degree = 4; degree <= 14; ++degree)
      {
        const double condition =
          transposed_condition(dual_bernstein_operator(degree, k1, k2, reaction + mu, length));
        table.add_row({std::to_string(degree), fixed(condition),
                       scientific(condition / hilbert_condition(degree), 2),
                       fixed(critical_order(degree, k1, k2, reaction, length), 3)});
      }
    table.print(tutorial.log);
  }

  // Real solutions start like t^alpha, and L1 on equal steps then has order 1. The grading
  // (2 - alpha)/alpha restores 2 - alpha at all times. The default scheme instead raises the order
  // of the stepping polynomials up to 5, and lets a Stepper choose order and step.
  Plot
  compare_schemes(Tutorial &tutorial, const unsigned int most_steps)
  {
    Problem problem = tutorial.problem;
    Plot plot{"L1 against the default scheme", {"steps", true}, {"largest error", true}, {}};
    Table table("Largest error at the end time", {"scheme", "steps", "Linf"});
    const auto record = [&](const std::string &label, const unsigned int n, const Errors &errors) {
      table.add_row({label, std::to_string(n), scientific(errors.maximum, 2)});
      add_point(plot.curves.back(), n, errors.maximum);
    };

    // A grading beyond 7 would start with a step shorter than the Integrator resolves.
    const double alpha = problem.equation.order;
    for (const double grading : {1., std::min((2. - alpha) / alpha, 7.)})
      {
        plot.curves.push_back({"l1, grading " + rounded_text(grading, 3), {}, {}, true, true});
        for (unsigned int n_steps = 10; n_steps <= most_steps; n_steps *= 10)
          record(plot.curves.back().label, n_steps, solve_l1(problem, n_steps, grading));
      }

    plot.curves.push_back({"bdf, adaptive", {}, {}, true});
    problem.time.scheme = Scheme::bdf;
    problem.time.step.reset();
    for (const double tolerance : {1e-4, 1e-6, 1e-8, 1e-10})
      {
        problem.time.relative_tolerance = tolerance;
        problem.time.absolute_tolerance = 1e-3 * tolerance;
        const Space space(problem);
        Stepper stepper(problem, space);
        unsigned int n_steps = 0;
        for (; !stepper.finished(); ++n_steps)
          stepper.advance();
        record("bdf, tolerance " + scientific(tolerance, 0), n_steps,
               measure(problem, stepper.integrator));
      }
    table.print(tutorial.log);
    return plot;
  }

  void
  run(Tutorial &tutorial)
  {
    const Problem &problem = tutorial.problem;
    tutorial.require(problem.dimension == 1 && problem.mesh.file.empty(),
                     problem.dimension == 1 ? "Mesh/File" : "Dimension", "an interval");
    tutorial.require(problem.equation.order < 1., "Equation/Time derivative order",
                     "an order below 1");
    tutorial.require(problem.equation.exact_solution.has_value(), "Equation/Exact solution",
                     "an exact solution");
    if (problem.element.family != Family::dual_bernstein)
      return tutorial.write("step-5.svg", {compare_schemes(tutorial, 100000)});

    const double n_steps = problem.time.end_time / problem.time.step.value_or(0.);
    tutorial.require(n_steps <= 1e6, "Time/Step",
                     "a fixed step to start from, at least a millionth of the end time");
    const auto m = static_cast<unsigned int>(std::max(1., std::round(n_steps)));
    print_errors(tutorial, "More steps and a higher degree together",
                 {{m, 4}, {2 * m, 6}, {4 * m, 8}, {8 * m, 10}, {12 * m, 12}, {16 * m, 14}});
    print_errors(tutorial, "The rate in time, which should be 2 - alpha",
                 {{25, 14}, {50, 14}, {100, 14}, {200, 14}, {400, 14}});
    const Plot degrees = spectral_convergence(tutorial);
    print_matrix_properties(tutorial);
    tutorial.write("step-5.svg", {degrees, compare_schemes(tutorial, 1000)});
  }
} // namespace

int
main(int argc, char **argv)
{
  return Tutorial::main("step-5", argc, argv, run);
}
