/*
 * Step 5: a Caputo derivative, with a Petrov-Galerkin method in the Bernstein basis.
 *
 * We solve the time-fractional advection-dispersion equation
 *
 *   D_t^alpha u = k1 u_xx - k2 u_x + S,    u = 0 at both ends,
 *   D_t^alpha u = 1/Gamma(1 - alpha) int_0^t (t - s)^(-alpha) u_s ds,    0 < alpha < 1.
 *
 * In space, U is one polynomial of degree N in the Bernstein basis B_i. The derivative of B_i is a
 * sum of its neighbours, so testing with the dual functions, (B_i, psi_j) = delta_ij, gives the
 * identity as the mass matrix and a matrix G with five diagonals for -k1 u_xx + k2 u_x.
 *
 * In time, the L1 formula integrates the kernel exactly against the piecewise linear interpolant of
 * u. With M steps of size tau, mu = tau^(-alpha)/Gamma(2 - alpha) and
 * b_j = (j + 1)^(1 - alpha) - j^(1 - alpha), a step is
 *
 *   (mu I + G) c^(k+1) = mu (c^k - sum_(j<k) b_(k-j) (c^(j+1) - c^j)) + (S(t_(k+1)), psi_i).
 *
 * Its order is 2 - alpha if u is smooth. The program prints the paper's tables for a file with
 * Family = dual-bernstein, and for any file what the default scheme gains over L1.
 * doc/step-5.md discusses the results.
 */

#include <hereditas/base/format.h>
#include <hereditas/basis/dual_bernstein.h>
#include <hereditas/expression/formula_function.h>
#include <hereditas/input/parameters.h>
#include <hereditas/kernel/kernel.h>
#include <hereditas/run/trajectory.h>
#include <hereditas/space/fe_bezier.h>
#include <hereditas/tutorial/table.h>
#include <hereditas/tutorial/tutorial.h>

#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools.h>

#include <boost/math/special_functions/binomial.hpp>

namespace Step5
{
  using namespace dealii;
  using namespace hereditas::tutorial;
  using hereditas::Expression;
  using hereditas::FormulaFunction;
  using hereditas::Plot;
  using hereditas::Problem;

  struct Parameters
  {
    explicit Parameters(Tutorial &tutorial, const Entries &changes = {})
    {
      hereditas::declare_parameters(prm);
      prm.declare_entry("Patches", "100", Patterns::Integer(1, 10000),
                        "Into how many straight pieces the .vtu files cut the interval.");
      problem = tutorial.read(prm, changes);
    }

    ParameterHandler prm;
    Problem problem;
  };

  // The times T (k/M)^grading, for k from 0 to M. The grading 1 gives equal steps.
  struct TimeGrid
  {
    double
    time(const unsigned int k, const double end_time) const
    {
      return end_time * std::pow(1. * k / n_steps, grading);
    }

    unsigned int n_steps;
    double grading = 1.;
  };

  // The paper takes the maximum and the root mean square of the error over 100 even points.
  struct Errors
  {
    double maximum = 0.;
    double l2 = 0.;
    double h1 = 0.;
  };

  std::vector<hereditas::Point>
  sample_points(const Problem &problem)
  {
    const double left = problem.mesh.lower_corner[0], right = problem.mesh.upper_corner[0];
    std::vector<hereditas::Point> points(100);
    for (std::size_t j = 0; j < points.size(); ++j)
      points[j][0] = left + (right - left) * j / points.size();
    return points;
  }

  Errors
  errors_of(const Problem &problem, const std::vector<double> &samples, const double h1_error)
  {
    FormulaFunction<1> exact(problem.equation.exact_solution.value_or(0.));
    exact.set_time(problem.time.end_time);
    const std::vector<hereditas::Point> points = sample_points(problem);
    Vector<double> errors(points.size());
    for (unsigned int j = 0; j < errors.size(); ++j)
      errors[j] = samples[j] - exact.value(Point<1>(points[j][0]));
    return {errors.linfty_norm(), errors.l2_norm() / std::sqrt(errors.size()), h1_error};
  }

  // The method
  // ----------
  class FractionalDispersion
  {
  public:
    explicit FractionalDispersion(const Problem &problem);

    // mu I + G, without the two unknowns at the ends.
    FullMatrix<double>
    system_matrix(double mu) const;

    // With an `output`, this also writes the files for ParaView.
    Errors
    run(const TimeGrid &grid, Tutorial *output = nullptr, unsigned int n_patches = 1);

  private:
    void
    setup_system();
    void
    assemble_system();
    Vector<double>
    test(const std::vector<double> &values) const;
    Vector<double>
    assemble_load(const Expression &formula, double time) const;
    void
    compute_weights(const TimeGrid &grid, unsigned int k);
    void
    solve_time_step(unsigned int k, double time);
    Vector<double>
    on_dof_handler() const;
    Errors
    compute_errors() const;
    void
    output_results(Tutorial &tutorial, double time, unsigned int n_patches) const;

    const Problem &problem;
    Triangulation<1> triangulation;
    const hereditas::FE_Bezier<1> fe;
    const hereditas::DualBernstein dual;
    DoFHandler<1> dof_handler;
    FEValues<1> fe_values;

    // deal.II lists the two ends first. Entry i is its number for B_i.
    const std::vector<unsigned int> shape_of;

    FullMatrix<double> g_matrix;

    // The coefficients of B_1 to B_(N-1), and in row j their change c^(j+1) - c^j.
    Vector<double> solution;
    FullMatrix<double> increments;

    // Entry j is the weight mu b_j of the increment that lies j steps back.
    std::unique_ptr<const hereditas::Kernel> kernel;
    std::vector<double> weights;
  };

  // The dual functions are large and oscillate. So the library keeps their values, times the
  // weights of a Gauss rule, in extended precision, and we evaluate all else at that rule's points.
  Quadrature<1>
  points_of(const hereditas::DualBernstein &dual)
  {
    return std::vector<Point<1>>(dual.points().begin(), dual.points().end());
  }

  FractionalDispersion::FractionalDispersion(const Problem &problem)
    : problem(problem)
    , fe(hereditas::BezierKind::polynomial, problem.element.degree)
    , dual(fe.degree)
    , dof_handler(triangulation)
    , fe_values(fe,
                points_of(dual),
                update_values | update_gradients | update_hessians | update_quadrature_points)
    , shape_of(FETools::lexicographic_to_hierarchic_numbering<1>(fe.degree))
  {
    setup_system();
    assemble_system();
  }

  // This is a spectral method: one cell, and accuracy through the degree.
  void
  FractionalDispersion::setup_system()
  {
    GridGenerator::hyper_cube(triangulation, problem.mesh.lower_corner[0],
                              problem.mesh.upper_corner[0]);
    dof_handler.distribute_dofs(fe);
    fe_values.reinit(dof_handler.begin_active());
  }

  // (v, psi_i) for i = 1 to N - 1. The conditions at the ends replace the other two equations.
  Vector<double>
  FractionalDispersion::test(const std::vector<double> &values) const
  {
    const std::vector<double> moments = dual.moments(values.data());
    Vector<double> inner(moments.begin() + 1, moments.end() - 1);
    return inner;
  }

  // G_ij = (-k1 B_j'' + k2 B_j' + c B_j, psi_i). The test functions do not vanish at the ends, so
  // nothing is integrated by parts. By duality, G_ij is the coefficient of B_i in the image of B_j,
  // which is zero for |i - j| > 2.
  void
  FractionalDispersion::assemble_system()
  {
    const hereditas::Coefficients &coefficients = problem.equation.coefficients;
    const double k1 = coefficients.diffusion.at_time(0.), k2 = coefficients.velocity[0].at_time(0.);
    const double c = coefficients.reaction.at_time(0.);

    const unsigned int n = fe.degree - 1;
    g_matrix.reinit(n, n);
    std::vector<double> image(fe_values.n_quadrature_points);
    for (unsigned int j = 0; j < n; ++j)
      {
        const unsigned int shape = shape_of[j + 1];
        for (const unsigned int q : fe_values.quadrature_point_indices())
          image[q] = -k1 * fe_values.shape_hessian(shape, q)[0][0] +
                     k2 * fe_values.shape_grad(shape, q)[0] + c * fe_values.shape_value(shape, q);
        const Vector<double> column = test(image);
        for (unsigned int i = j - std::min(j, 2U); i < std::min(n, j + 3); ++i)
          g_matrix(i, j) = column[i];
      }
  }

  FullMatrix<double>
  FractionalDispersion::system_matrix(const double mu) const
  {
    FullMatrix<double> matrix = g_matrix;
    matrix.diagadd(mu);
    return matrix;
  }

  Vector<double>
  FractionalDispersion::assemble_load(const Expression &formula, const double time) const
  {
    FormulaFunction<1> function(formula);
    function.set_time(time);
    std::vector<double> values(fe_values.n_quadrature_points);
    function.value_list(fe_values.get_quadrature_points(), values);
    return test(values);
  }

  // On each step the interpolant has the slope increment / length. So the weight of an increment is
  // the mean of the kernel over the ages of its step, as seen from the time t_k.
  void
  FractionalDispersion::compute_weights(const TimeGrid &grid, const unsigned int k)
  {
    const auto time = [&](const unsigned int j) { return grid.time(j, problem.time.end_time); };
    std::vector<hereditas::AgeInterval> ages;
    for (unsigned int j = k; j > 0; --j)
      ages.push_back({time(k) - time(j), time(j) - time(j - 1)});
    std::vector<hereditas::Moments> moments;
    kernel->moments(time(k), ages, 0, moments);
    weights.resize(k);
    for (unsigned int j = 0; j < k; ++j)
      weights[j] = moments[j][0] / ages[j].length;
  }

  // The step to t_k, written for its increment: (mu I + G) increment = F - G c - sum over the past.
  // That sum makes the work grow with the square of the number of steps.
  void
  FractionalDispersion::solve_time_step(const unsigned int k, const double time)
  {
    Vector<double> increment(solution.size());
    g_matrix.residual(increment, solution, assemble_load(problem.equation.source, time));
    for (unsigned int back = 1; back < k; ++back)
      for (unsigned int i = 0; i < increment.size(); ++i)
        increment[i] -= weights[back] * increments(k - 1 - back, i);

    LAPACKFullMatrix<double> matrix(solution.size());
    matrix = system_matrix(weights[0]);
    matrix.compute_lu_factorization();
    matrix.solve(increment);

    solution += increment;
    std::copy(increment.begin(), increment.end(), increments[k - 1].begin());
  }

  Vector<double>
  FractionalDispersion::on_dof_handler() const
  {
    Vector<double> on_cell(fe.n_dofs_per_cell()), all(dof_handler.n_dofs());
    for (unsigned int i = 0; i < solution.size(); ++i)
      on_cell[shape_of[i + 1]] = solution[i];
    dof_handler.begin_active()->set_dof_values(on_cell, all);
    return all;
  }

  Errors
  FractionalDispersion::compute_errors() const
  {
    const Vector<double> all = on_dof_handler();
    std::vector<double> samples;
    for (const hereditas::Point &point : sample_points(problem))
      samples.push_back(VectorTools::point_value(dof_handler, all, Point<1>(point[0])));

    FormulaFunction<1> exact(problem.equation.exact_solution.value_or(0.));
    exact.set_time(problem.time.end_time);
    Vector<double> h1_error;
    VectorTools::integrate_difference(
      dof_handler, all, exact, h1_error,
      QGauss<1>(problem.element.quadrature_points.value_or(fe.degree + 4)), VectorTools::H1_norm);
    return errors_of(problem, samples, h1_error[0]);
  }

  void
  FractionalDispersion::output_results(Tutorial &tutorial,
                                       const double time,
                                       const unsigned int n_patches) const
  {
    const Vector<double> all = on_dof_handler();
    DataOut<1> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(all, "u");
    data_out.build_patches(n_patches);

    std::ostringstream file;
    data_out.write_vtu(file);
    tutorial.write(tutorial.add_frame(time), file.str());
  }

  // The mass matrix is the identity, so the load of the initial value is its projection.
  Errors
  FractionalDispersion::run(const TimeGrid &grid,
                            Tutorial *const output,
                            const unsigned int n_patches)
  {
    const double end_time = problem.time.end_time;
    kernel =
      hereditas::make_caputo_kernel(problem.equation.order, grid.time(1, end_time), end_time);
    solution = assemble_load(problem.equation.initial_value, 0.);
    increments.reinit(grid.n_steps, solution.size());

    // With equal steps a weight depends only on how far back its step lies.
    compute_weights(grid, grid.n_steps);
    for (unsigned int k = 0; k <= grid.n_steps; ++k)
      {
        const double time = grid.time(k, end_time);
        if (grid.grading != 1.)
          compute_weights(grid, k);
        if (k > 0)
          solve_time_step(k, time);
        if (output != nullptr && output->frame_is_due(time))
          output_results(*output, time, n_patches);
      }
    return compute_errors();
  }

  // Files that ask for more
  // -----------------------
  // The general solver keeps the sum over the past as a few dozen exponentials, so its steps cost
  // the same however late they come. Its formula of order 1 is L1. It stands in for other elements,
  // and for more steps than the plain sum takes in a few seconds.
  bool
  is_covered(Tutorial &tutorial, const Problem &problem, const TimeGrid &grid)
  {
    return tutorial.covers(
      problem, {Trait::caputo_derivative, Trait::velocity_or_reaction},
      {{problem.element.family != hereditas::Family::dual_bernstein, "other elements"},
       {grid.n_steps > 20000, "more than 20,000 steps"}});
  }

  Errors
  errors_of(const Problem &problem, const hereditas::Trajectory &general)
  {
    const auto errors = general.errors(problem.equation.exact_solution.value_or(0.));
    return errors_of(problem, general.values(sample_points(problem)),
                     std::hypot(errors.l2, errors.h1_seminorm));
  }

  Errors
  solve_l1(Tutorial &tutorial, Problem problem, const TimeGrid &grid)
  {
    if (is_covered(tutorial, problem, grid))
      return FractionalDispersion(problem).run(grid);

    problem.time.scheme = hereditas::Scheme::l1;
    problem.time.relative_tolerance = 1e-11; // With given steps, this concerns only that sum.
    hereditas::Trajectory general(problem);
    for (unsigned int k = 1; k <= grid.n_steps; ++k)
      {
        general.attempt(grid.time(k, problem.time.end_time), 1);
        general.accept();
      }
    return errors_of(problem, general);
  }

  // The paper's tables
  // ------------------
  // The file is read again, since a manufactured source depends on alpha.
  Problem
  variant(Tutorial &tutorial, const double alpha, const unsigned int degree)
  {
    return Parameters(tutorial, {"Equation/Time derivative order = " + hereditas::exact_text(alpha),
                                 "Element/Degree = " + std::to_string(degree)})
      .problem;
  }

  struct Resolution
  {
    unsigned int n_steps;
    unsigned int degree;
  };

  // The paper's columns headed L2 are sqrt(10) times that norm.
  void
  print_errors(Tutorial &tutorial, const std::string &title, const std::vector<Resolution> &rows)
  {
    PrintedTable table(title, {"alpha", "M", "N", "Linf", "rate", "L2", "rate", "sqrt(10) L2"});
    for (const double alpha : {0.25, 0.5, 0.75})
      {
        ObservedOrder maximum_rate, l2_rate;
        for (const auto &[n_steps, degree] : rows)
          {
            const Errors errors = solve_l1(tutorial, variant(tutorial, alpha, degree), {n_steps});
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
  spectral_convergence(Tutorial &tutorial, const double alpha)
  {
    PrintedTable table("H1 error against the degree", {"N", "M = 100", "M = 400"});
    Plot::Curve coarse{"100 steps", {}, {}, true}, fine{"400 steps", {}, {}, true, true};
    for (unsigned int degree = 4; degree <= 14; degree += 2)
      {
        const Problem problem = variant(tutorial, alpha, degree);
        add_point(coarse, degree, solve_l1(tutorial, problem, {100}).h1);
        add_point(fine, degree, solve_l1(tutorial, problem, {400}).h1);
        table.add_row(
          {std::to_string(degree), scientific(coarse.y.back()), scientific(fine.y.back())});
      }
    table.print(tutorial.log);
    return {"Spectral convergence", {"degree N"}, {"H1 error", true}, {coarse, fine}};
  }

  // The condition number of the Hilbert matrix in the maximum norm, from its inverse in closed
  // form. Elimination would lose all digits.
  double
  hilbert_condition(const unsigned int n)
  {
    const auto choose = [](const unsigned int a, const unsigned int b) {
      return boost::math::binomial_coefficient<double>(a, b);
    };
    double norm = 0., inverse_norm = 0.;
    for (unsigned int i = 1; i <= n; ++i)
      {
        double sum = 0.;
        for (unsigned int j = 1; j <= n; ++j)
          sum += (i + j - 1) * choose(n + i - 1, n - j) * choose(n + j - 1, n - i) *
                 std::pow(choose(i + j - 2, i - 1), 2);
        norm += 1. / i;
        inverse_norm = std::max(inverse_norm, sum);
      }
    return norm * inverse_norm;
  }

  // The matrix mu I + G is well conditioned, but G is far from normal. A mode of D^alpha c = -G c
  // decays only if its eigenvalue has |arg lambda| < pi (1 - alpha/2), which bounds alpha.
  void
  print_matrix_properties(Tutorial &tutorial, Problem problem)
  {
    const auto &[diffusion, velocity, reaction] = problem.equation.coefficients;
    const double alpha = problem.equation.order;
    const double mu = std::pow(40., alpha) / std::tgamma(2. - alpha);

    PrintedTable table("The matrix A of a step of 1/40, and the alpha above which modes grow",
                       {"N", "cond(A^T)", "over cond(Hilbert)", "critical alpha"});
    for (unsigned int degree = 4; degree <= 14; ++degree)
      {
        problem.element.degree = degree;
        const FullMatrix<double> matrix = FractionalDispersion(problem).system_matrix(mu);
        FullMatrix<double> inverse(matrix.m());
        inverse.invert(matrix);
        const double condition = matrix.l1_norm() * inverse.l1_norm();
        const double critical =
          hereditas::critical_order(degree, diffusion.at_time(0.), velocity[0].at_time(0.),
                                    reaction.at_time(0.), problem.mesh.cell_width(0));
        table.add_row({std::to_string(degree), fixed(condition),
                       scientific(condition / hilbert_condition(degree), 2), fixed(critical, 3)});
      }
    table.print(tutorial.log);
  }

  // Beyond L1
  // ---------
  // Real solutions start like t^alpha, and L1 on equal steps then has order 1. The grading
  // (2 - alpha)/alpha restores 2 - alpha at all times. The default scheme of `hereditas` instead
  // raises the degree of the interpolant up to 5, and chooses order and step as it goes.
  Plot
  compare_schemes(Tutorial &tutorial, Problem problem, const unsigned int most_steps)
  {
    Plot plot{"L1 against the default scheme", {"steps", true}, {"largest error", true}, {}};
    PrintedTable table("Largest error at the end time", {"scheme", "steps", "Linf"});
    const auto record = [&](const std::string &label, const unsigned int n, const Errors &errors) {
      table.add_row({label, std::to_string(n), scientific(errors.maximum, 2)});
      add_point(plot.curves.back(), n, errors.maximum);
    };

    // A grading beyond 7 would start with a step shorter than the general solver resolves.
    const double alpha = problem.equation.order;
    for (const double grading : {1., std::min((2. - alpha) / alpha, 7.)})
      {
        const std::string label = "l1, grading " + hereditas::rounded_text(grading, 3);
        plot.curves.push_back({label, {}, {}, true, true});
        for (unsigned int n_steps = 10; n_steps <= most_steps; n_steps *= 10)
          record(label, n_steps, solve_l1(tutorial, problem, {n_steps, grading}));
      }

    plot.curves.push_back({"bdf, adaptive", {}, {}, true});
    problem.time.scheme = hereditas::Scheme::bdf;
    problem.time.step.reset();
    for (const double tolerance : {1e-4, 1e-6, 1e-8, 1e-10})
      {
        problem.time.relative_tolerance = tolerance;
        problem.time.absolute_tolerance = 1e-3 * tolerance;
        hereditas::Trajectory general(problem);
        unsigned int n_steps = 0;
        for (; !general.finished(); ++n_steps)
          general.advance();
        record("bdf, tolerance " + scientific(tolerance, 0), n_steps, errors_of(problem, general));
      }
    table.print(tutorial.log);
    return plot;
  }

  void
  run(Tutorial &tutorial)
  {
    const Parameters parameters(tutorial);
    const Problem &problem = parameters.problem;
    tutorial.require(problem.dimension == 1 && problem.mesh.file.empty(),
                     problem.dimension == 1 ? "Mesh/File" : "Dimension", "an interval");
    tutorial.require(problem.equation.order < 1., "Equation/Time derivative order",
                     "an order below 1");
    tutorial.require(problem.equation.exact_solution.has_value(), "Equation/Exact solution",
                     "an exact solution");
    if (problem.element.family != hereditas::Family::dual_bernstein)
      {
        tutorial.write_plot("step-5.svg", {compare_schemes(tutorial, problem, 100000)});
        return tutorial.write_general_solution();
      }

    const double n_steps = problem.time.end_time / problem.time.step.value_or(0.);
    tutorial.require(n_steps <= 1e6, "Time/Step",
                     "a fixed step to start from, at least a millionth of the end time");
    const auto m = static_cast<unsigned int>(std::max(1., std::round(n_steps)));
    print_errors(tutorial, "More steps and a higher degree together",
                 {{m, 4}, {2 * m, 6}, {4 * m, 8}, {8 * m, 10}, {12 * m, 12}, {16 * m, 14}});
    print_errors(tutorial, "The rate in time, which should be 2 - alpha",
                 {{25, 14}, {50, 14}, {100, 14}, {200, 14}, {400, 14}});
    const Plot degrees = spectral_convergence(tutorial, problem.equation.order);
    print_matrix_properties(tutorial, problem);
    tutorial.write_plot("step-5.svg", {degrees, compare_schemes(tutorial, problem, 1000)});

    if (is_covered(tutorial, problem, {m}))
      FractionalDispersion(problem).run({m}, &tutorial, parameters.prm.get_integer("Patches"));
    else
      tutorial.write_general_solution();
  }
} // namespace Step5

int
main(int argc, char **argv)
{
  return hereditas::tutorial::Tutorial::main("step-5", argc, argv, Step5::run);
}
