/*
 * Step 4: C-Bezier and H-Bezier elements, and how to choose their shape parameter.
 *
 * We solve
 *
 *   u_t - (a u_x)_x + b u_x + c u = f
 *
 * on equal cells of width h. A quadratic Lagrange cell spans {1, x, x^2}. A quadratic Bezier cell
 * has as many unknowns and gives matrices of the same pattern, but spans
 *
 *   {1, sin(omega x), cos(omega x)}      (C-Bezier), or
 *   {1, sinh(omega x), cosh(omega x)}    (H-Bezier).
 *
 * The shape parameter is alpha = omega h. Polynomials are the functions with u''' = 0, and their
 * error is about h^3 |u'''|. The Bezier spaces are the functions with u''' +- omega^2 u' = 0, and
 * their error is about h^3 |u''' +- omega^2 u'|. So the order is the same, and the constant is
 * anything from zero to worse than before. This program shows all of that:
 *
 *   1. both elements on a sequence of meshes;
 *   2. the error as a function of omega;
 *   3. the omega that the library finds without knowing the solution.
 *
 * doc/step-4.md discusses the results.
 */

#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/expression/formula_function.h>
#include <hereditas/input/parameters.h>
#include <hereditas/run/trajectory.h>
#include <hereditas/space/fe_bezier.h>
#include <hereditas/study/shape_parameter.h>
#include <hereditas/tutorial/table.h>
#include <hereditas/tutorial/tutorial.h>

#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/matrix_tools.h>
#include <deal.II/numerics/vector_tools.h>

namespace Step4
{
  using namespace dealii;
  using namespace hereditas::tutorial;
  using hereditas::BezierKind;
  using hereditas::Expression;
  using hereditas::Family;
  using hereditas::FormulaFunction;
  using hereditas::Plot;
  using hereditas::Problem;
  using hereditas::rounded_text;
  using Errors = hereditas::Trajectory::Errors;

  struct Parameters
  {
    explicit Parameters(Tutorial &tutorial, const Entries &changes = {})
    {
      hereditas::declare_parameters(prm);
      prm.declare_entry("Patches", "16", Patterns::Integer(1, 256),
                        "Into how many straight pieces the .vtu files cut a cell.");
      problem = tutorial.read(prm, changes);
    }

    ParameterHandler prm;
    Problem problem;
  };

  // The element
  // -----------
  BezierKind
  kind_of(const Problem &problem)
  {
    return problem.element.family == Family::c_bezier ? BezierKind::circular :
           problem.element.family == Family::h_bezier ? BezierKind::hyperbolic :
                                                        BezierKind::polynomial;
  }

  // The shape parameter is a formula in h, so that it can follow a refinement.
  double
  shape_parameter(const Problem &problem)
  {
    double alpha = 0.;
    if (problem.element.family != Family::lagrange)
      problem.element.shape_parameter.at(0).evaluate(
        hereditas::Arguments().set(hereditas::variables::h, problem.mesh.cell_width(0)), 1, &alpha);
    return alpha;
  }

  // This is the only place where the families differ. With alpha = 0 all three span polynomials.
  // Control points lose digits at a high degree and where C-Bezier functions are nearly dependent,
  // so there we span the same space by functions that interpolate.
  std::unique_ptr<FiniteElement<1>>
  make_element(const Problem &problem)
  {
    const unsigned int degree = problem.element.degree;
    const double alpha = shape_parameter(problem);
    if (alpha == 0.)
      return std::make_unique<FE_Q<1>>(degree);
    const bool loses_digits =
      degree > 5 || (kind_of(problem) == BezierKind::circular && alpha > 2.);
    return std::make_unique<hereditas::FE_Bezier<1>>(
      kind_of(problem), degree, std::array{alpha},
      loses_digits ? hereditas::BezierForm::nodal : hereditas::BezierForm::control_points);
  }

  // Sines are no polynomials, so no Gauss rule is exact for them. The basis knows how many points
  // reach round-off. The paper takes 4, and a file that sets their number gets just those.
  QGauss<1>
  gauss_rule(const Problem &problem, const unsigned int extra_points)
  {
    const hereditas::BezierBasis basis(kind_of(problem), problem.element.degree,
                                       shape_parameter(problem));
    return {problem.element.quadrature_points.value_or(basis.quadrature_points() + extra_points)};
  }

  // The method
  // ----------
  // With M_ij = (phi_j, phi_i) and A_ij(t) = (a phi_j', phi_i') + (b phi_j' + c phi_j, phi_i), a
  // Crank-Nicolson step is
  //
  //   (M/dt + A(t_(n+1))/2) y^(n+1) = (M/dt - A(t_n)/2) y^n + (F(t_n) + F(t_(n+1)))/2.
  //
  // The paper's solutions are at most quadratic in t, which this scheme follows exactly. Its tables
  // therefore show the error in space.
  class ConvectionDiffusion
  {
  public:
    explicit ConvectionDiffusion(const Problem &problem);

    // With an `output`, this also writes the files for ParaView.
    Errors
    run(Tutorial *output = nullptr, unsigned int n_patches = 1);

  private:
    void
    setup_system();
    void
    assemble_system();
    std::map<types::global_dof_index, double>
    boundary_values() const;
    void
    set_initial_value();
    void
    solve_time_step(double end);
    Errors
    compute_errors() const;
    void
    output_results(Tutorial &tutorial, unsigned int n_patches) const;

    const Problem &problem;
    Triangulation<1> triangulation;
    const std::unique_ptr<const FiniteElement<1>> fe;
    const QGauss<1> quadrature;
    DoFHandler<1> dof_handler;

    // M, and A and F at the present time.
    SparsityPattern sparsity_pattern;
    SparseMatrix<double> mass_matrix, operator_matrix;
    Vector<double> load;

    double time = 0.;
    Vector<double> solution;
  };

  ConvectionDiffusion::ConvectionDiffusion(const Problem &problem)
    : problem(problem)
    , fe(make_element(problem))
    , quadrature(gauss_rule(problem, 1))
    , dof_handler(triangulation)
  {
  }

  void
  ConvectionDiffusion::setup_system()
  {
    GridGenerator::subdivided_hyper_cube(triangulation, problem.mesh.refined_cells(0),
                                         problem.mesh.lower_corner[0],
                                         problem.mesh.upper_corner[0]);
    dof_handler.distribute_dofs(*fe);
    DynamicSparsityPattern couplings(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, couplings);
    sparsity_pattern.copy_from(couplings);
    solution.reinit(dof_handler.n_dofs());
  }

  // The coefficients may depend on x and t, so this runs once in every step.
  void
  ConvectionDiffusion::assemble_system()
  {
    mass_matrix.reinit(sparsity_pattern);
    operator_matrix.reinit(sparsity_pattern);
    load.reinit(dof_handler.n_dofs());
    FEValues<1> fe_values(*fe, quadrature,
                          update_values | update_gradients | update_quadrature_points |
                            update_JxW_values);
    const auto on_cell = [&](const Expression &formula) {
      FormulaFunction<1> function(formula);
      function.set_time(time);
      std::vector<double> values(quadrature.size());
      function.value_list(fe_values.get_quadrature_points(), values);
      return values;
    };

    const hereditas::Coefficients &coefficients = problem.equation.coefficients;
    std::vector<types::global_dof_index> dofs(fe->n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        fe_values.reinit(cell);
        const std::vector<double> a = on_cell(coefficients.diffusion),
                                  b = on_cell(coefficients.velocity[0]),
                                  c = on_cell(coefficients.reaction),
                                  f = on_cell(problem.equation.source);
        FullMatrix<double> cell_m(dofs.size()), cell_a(dofs.size());
        Vector<double> cell_f(dofs.size());
        for (const unsigned int q : fe_values.quadrature_point_indices())
          for (const unsigned int i : fe_values.dof_indices())
            {
              const double v = fe_values.shape_value(i, q) * fe_values.JxW(q);
              const double v_x = fe_values.shape_grad(i, q)[0] * fe_values.JxW(q);
              cell_f(i) += f[q] * v;
              for (const unsigned int j : fe_values.dof_indices())
                {
                  const double u = fe_values.shape_value(j, q), u_x = fe_values.shape_grad(j, q)[0];
                  cell_m(i, j) += u * v;
                  cell_a(i, j) += a[q] * u_x * v_x + (b[q] * u_x + c[q] * u) * v;
                }
            }
        cell->get_dof_indices(dofs);
        mass_matrix.add(dofs, cell_m);
        operator_matrix.add(dofs, cell_a);
        load.add(dofs, cell_f);
      }
  }

  // A Bezier curve passes through its first and last control points. So at the ends of an interval
  // the coefficients are values, although they are none inside.
  std::map<types::global_dof_index, double>
  ConvectionDiffusion::boundary_values() const
  {
    FormulaFunction<1> function(problem.boundary[0].value);
    function.set_time(time);
    std::map<types::global_dof_index, double> values;
    VectorTools::interpolate_boundary_values(dof_handler, {{0, &function}, {1, &function}}, values);
    return values;
  }

  // Without support points there is nothing to interpolate at, and we project with the ends fixed.
  void
  ConvectionDiffusion::set_initial_value()
  {
    const FormulaFunction<1> initial_value(problem.equation.initial_value);
    if (fe->has_support_points())
      return VectorTools::interpolate(dof_handler, initial_value, solution);

    Vector<double> moments(dof_handler.n_dofs());
    VectorTools::create_right_hand_side(dof_handler, quadrature, initial_value, moments);
    SparseMatrix<double> matrix(sparsity_pattern);
    matrix.copy_from(mass_matrix);
    MatrixTools::apply_boundary_values(boundary_values(), matrix, solution, moments);
    SparseDirectUMFPACK().solve(matrix, moments);
    solution = moments;
  }

  void
  ConvectionDiffusion::solve_time_step(const double end)
  {
    // The step's start gives (M/dt - A/2) y + F/2, from the matrices that are still in place.
    const double dt = end - time;
    Vector<double> right_hand_side(solution.size()), product(solution.size());
    operator_matrix.vmult(product, solution);
    right_hand_side.add(0.5, load, -0.5, product);
    mass_matrix.vmult(product, solution);
    right_hand_side.add(1. / dt, product);

    time = end;
    assemble_system();
    right_hand_side.add(0.5, load);
    SparseMatrix<double> system_matrix(sparsity_pattern);
    system_matrix.add(1. / dt, mass_matrix);
    system_matrix.add(0.5, operator_matrix);

    MatrixTools::apply_boundary_values(boundary_values(), system_matrix, solution, right_hand_side);
    SparseDirectUMFPACK().solve(system_matrix, right_hand_side);
    solution = right_hand_side;
  }

  // The paper takes all norms over its Gauss points, the maximum too.
  Errors
  ConvectionDiffusion::compute_errors() const
  {
    FormulaFunction<1> exact(problem.equation.exact_solution.value_or(0.));
    exact.set_time(time);
    const auto error = [&](const VectorTools::NormType norm, const Quadrature<1> &points) {
      Vector<double> on_cells;
      VectorTools::integrate_difference(dof_handler, solution, exact, on_cells, points, norm);
      return VectorTools::compute_global_error(triangulation, on_cells, norm);
    };
    const Quadrature<1> gauss = gauss_rule(problem, 3), dense = QIterated<1>(QTrapezoid<1>(), 64);
    return {error(VectorTools::L2_norm, gauss), error(VectorTools::H1_seminorm, gauss),
            error(VectorTools::Linfty_norm, problem.element.quadrature_points ? gauss : dense)};
  }

  void
  ConvectionDiffusion::output_results(Tutorial &tutorial, const unsigned int n_patches) const
  {
    DataOut<1> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(solution, "u");
    data_out.build_patches(n_patches);

    std::ostringstream file;
    data_out.write_vtu(file);
    tutorial.write(tutorial.add_frame(time), file.str());
  }

  Errors
  ConvectionDiffusion::run(Tutorial *const output, const unsigned int n_patches)
  {
    setup_system();
    assemble_system();
    set_initial_value();
    const double end_time = problem.time.end_time;
    const unsigned int n_steps = whole_steps(end_time, problem.time.step.value_or(end_time));
    for (unsigned int n = 0; n <= n_steps; ++n)
      {
        if (n > 0)
          solve_time_step(end_time * n / n_steps);
        if (output != nullptr && output->frame_is_due(time))
          output_results(*output, n_patches);
      }
    return compute_errors();
  }

  // Files that ask for more
  // -----------------------
  // As in step 1, the general solver stands in where a file goes beyond the paper's method.
  bool
  is_covered(Tutorial &tutorial, const Problem &problem)
  {
    return tutorial.covers(
      problem, {Trait::velocity_or_reaction, Trait::varying_coefficients, Trait::boundary_values},
      {{problem.time.scheme != hereditas::Scheme::crank_nicolson ||
          whole_steps(problem.time.end_time, problem.time.step.value_or(0.)) == 0,
        "other schemes or unequal steps"}});
  }

  Errors
  solve(Tutorial &tutorial, const Problem &problem)
  {
    const double largest = largest_shape_parameter(kind_of(problem), problem.element.degree);
    const double alpha = shape_parameter(problem);
    tutorial.require(alpha >= 0. && alpha <= largest, "Element/Shape parameter",
                     "a value from 0 to " + rounded_text(largest) + ", not " + rounded_text(alpha));
    if (is_covered(tutorial, problem))
      return ConvectionDiffusion(problem).run();

    hereditas::Trajectory general(problem);
    while (!general.finished())
      general.advance();
    return general.errors(problem.equation.exact_solution.value_or(0.));
  }

  // The baseline: the same mesh, degree and steps with polynomials.
  Problem
  with_lagrange(Problem problem)
  {
    problem.element.family = Family::lagrange;
    problem.element.shape_parameter.clear();
    return problem;
  }

  Problem
  with_frequency(Problem problem, const double omega)
  {
    problem.element.shape_parameter = {omega * Expression::variable(hereditas::variables::h)};
    return problem;
  }

  double
  frequency(const Problem &problem)
  {
    return shape_parameter(problem) / problem.mesh.cell_width(0);
  }

  // Part 1: the paper's table
  // -------------------------
  // Both elements converge with the order degree + 1, unless the Bezier space holds the solution.
  // Its "error" is then that of the quadrature, and soon round-off.
  void
  compare_on_meshes(Tutorial &tutorial, const Problem &first)
  {
    PrintedTable table(
      "Errors at the end time: lagrange on the left, " + name(first.element.family) +
        " on the right",
      {"h", "Linf", "L2", "order", "H1 semi", "|", "alpha", "Linf", "L2", "order", "H1 semi"});
    ObservedOrder lagrange_order, bezier_order;
    for (unsigned int level = 0; level < first.study.levels; ++level)
      {
        const std::string refinements = std::to_string(first.mesh.refinements + level);
        Problem problem = Parameters(tutorial, {"Mesh/Refinements = " + refinements}).problem;
        problem.element = first.element;
        const double h = problem.mesh.cell_width(0);
        const Errors lagrange = solve(tutorial, with_lagrange(problem));
        const Errors bezier = solve(tutorial, problem);
        table.add_row({rounded_text(h), scientific(lagrange.maximum, 4), scientific(lagrange.l2, 4),
                       lagrange_order(1. / h, lagrange.l2), scientific(lagrange.h1_seminorm, 4),
                       "|", fixed(shape_parameter(problem), 4), scientific(bezier.maximum, 4),
                       scientific(bezier.l2, 4), bezier_order(1. / h, bezier.l2),
                       scientific(bezier.h1_seminorm, 4)});
      }
    table.print(tutorial.log);
  }

  // Part 2: the error against omega
  // -------------------------------
  // It starts at that of polynomials, since the Bezier functions become Bernstein polynomials as
  // alpha -> 0. If the space can hold the solution, the curve has a narrow funnel: a gain of 1,000
  // needs omega to 0.05%. So the samples crowd around the `centre`.
  Plot::Curve
  error_against_frequency(Tutorial &tutorial, const Problem &problem, const double centre)
  {
    const double largest = largest_shape_parameter(kind_of(problem), problem.element.degree) /
                           problem.mesh.cell_width(0);
    constexpr int n_each_side = 40;
    Plot::Curve curve{name(problem.element.family), {}, {}};
    for (int i = -n_each_side; i <= n_each_side; ++i)
      if (const double omega = centre * (1. + std::pow(1. * i / n_each_side, 3)); omega < largest)
        add_point(curve, omega, solve(tutorial, with_frequency(problem, omega)).l2);
    return curve;
  }

  // Part 3: the choices side by side
  // --------------------------------
  // The automatic one comes from a pilot solution of higher degree, and never sees the exact one.
  void
  compare_choices(Tutorial &tutorial, const Problem &given, const Problem &automatic)
  {
    const double lagrange_error = solve(tutorial, with_lagrange(given)).l2;

    // Where auto finds nothing, one wave or one factor e^pi across the domain sets the scale.
    const double length = given.mesh.upper_corner[0] - given.mesh.lower_corner[0];
    const Plot::Curve bezier = error_against_frequency(
      tutorial, given, frequency(automatic) > 0. ? frequency(automatic) : numbers::PI / length);
    Plot::Curve lagrange{"lagrange", {0., bezier.x.back()}, {lagrange_error, lagrange_error}};
    lagrange.dashed = true;
    Plot plot{"The error against the shape parameter, h = " +
                rounded_text(given.mesh.cell_width(0)),
              {"omega = shape parameter / h"},
              {"L2 error", true},
              {bezier, lagrange}};

    PrintedTable table("The choice of the shape parameter on the first mesh",
                       {"choice", "omega", "L2", "gain"});
    table.add_row({"lagrange", "-", scientific(lagrange_error), "1"});
    const auto add_choice = [&](const std::string &label, const Problem &problem) {
      const double omega = frequency(problem), error = solve(tutorial, problem).l2;
      table.add_row({label, rounded_text(omega, 7), scientific(error),
                     rounded_text(lagrange_error / error, 3)});
      plot.curves.push_back({label, {omega}, {error}, true});
    };
    if (!given.element.shape_parameter.empty())
      add_choice("given", given);
    add_choice("auto", automatic);

    table.print(tutorial.log);
    tutorial.write_plot("step-4.svg", {plot});
  }

  void
  run(Tutorial &tutorial)
  {
    const Parameters parameters(tutorial);
    const Problem &given = parameters.problem;
    tutorial.require(given.dimension == 1, "Dimension", "one dimension");
    tutorial.require(kind_of(given) != BezierKind::polynomial, "Element/Family",
                     "c-bezier or h-bezier");
    tutorial.require(given.equation.exact_solution.has_value(), "Equation/Exact solution",
                     "an exact solution");

    // An empty list of shape parameters is how a Problem says `auto`.
    Problem undecided = given;
    undecided.element.shape_parameter.clear();
    const Problem automatic = hereditas::choose_shape_parameter(undecided, tutorial.log);
    tutorial.log.info("");

    const Problem &chosen = given.element.shape_parameter.empty() ? automatic : given;
    compare_on_meshes(tutorial, chosen);
    compare_choices(tutorial, given, automatic);
    if (is_covered(tutorial, chosen))
      ConvectionDiffusion(chosen).run(&tutorial, parameters.prm.get_integer("Patches"));
    else
      tutorial.write_general_solution();
  }
} // namespace Step4

int
main(int argc, char **argv)
{
  return hereditas::tutorial::Tutorial::main("step-4", argc, argv, Step4::run);
}
