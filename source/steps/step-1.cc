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
 * none. It follows deal.II's step-26, the heat equation, and adds the stored past.
 * doc/step-1.md has the source of the method and the results.
 */

#include <hereditas/base/format.h>
#include <hereditas/expression/formula_function.h>
#include <hereditas/input/parameters.h>
#include <hereditas/run/trajectory.h>
#include <hereditas/space/fe_bspline.h>
#include <hereditas/stability/amplification.h>
#include <hereditas/tutorial/table.h>
#include <hereditas/tutorial/tutorial.h>

#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools.h>

#include <deque>

namespace Step1
{
  using namespace dealii;
  using namespace hereditas::tutorial;
  using hereditas::exact_text;
  using hereditas::Expression;
  using hereditas::FormulaFunction;
  using hereditas::Plot;
  using hereditas::Problem;

  // The parameters
  // --------------
  // The library declares the entries that the program `hereditas` knows, so both read the same
  // files, and we add one of our own. Most entries are formulas, such as `Step = tau/5`. The reader
  // leaves their text in the ParameterHandler and returns their checked values as a Problem.
  struct Parameters
  {
    explicit Parameters(Tutorial &tutorial, const Entries &changes = {})
    {
      hereditas::declare_parameters(prm);
      prm.declare_entry("Patches", "1", Patterns::Integer(1, 64),
                        "Into how many straight pieces the .vtu files cut a cell.");
      problem = tutorial.read(prm, changes);
    }

    ParameterHandler prm;
    Problem problem;
  };

  // What the studies below want to know of a run.
  struct Record
  {
    Plot::Curve centre;
    std::vector<double> final_knot_values;
  };

  double
  centre_of(const Problem &problem)
  {
    return (problem.mesh.lower_corner[0] + problem.mesh.upper_corner[0]) / 2.;
  }

  // The method
  // ----------
  class DelayDiffusion
  {
  public:
    explicit DelayDiffusion(const Parameters &parameters);

    // With an `output`, this also writes the files for ParaView.
    Record
    run(Tutorial *output = nullptr);

  private:
    void
    setup_system();
    void
    assemble_system();
    Vector<double>
    assemble_load(double time);
    Vector<double>
    discretize(const Expression &formula, double time) const;
    void
    solve_time_step(double time);
    void
    output_results(Tutorial &tutorial, double time) const;

    const Problem &problem;
    const unsigned int n_patches;
    const double a1, a2, lag, time_step;

    Triangulation<1> triangulation;
    const hereditas::FE_BSpline<1> fe;
    const QGauss<1> quadrature;
    DoFHandler<1> dof_handler;
    AffineConstraints<double> constraints;

    SparsityPattern sparsity_pattern;
    SparseMatrix<double> mass_matrix, stiffness_matrix;
    SparseDirectUMFPACK factorization;

    // The levels of the last lag, c^(n-m-1) to c^(n-1). The newest is at the back.
    std::deque<Vector<double>> past;
  };

  DelayDiffusion::DelayDiffusion(const Parameters &parameters)
    : problem(parameters.problem)
    , n_patches(parameters.prm.get_integer("Patches"))
    , a1(problem.equation.coefficients.diffusion.at_time(0.))
    , a2(problem.equation.delays[0].coefficients.diffusion.at_time(0.))
    , lag(problem.equation.delays[0].lag.at_time(0.))
    , time_step(problem.time.step.value_or(lag))
    , fe(problem.element.degree,
         {problem.mesh.refined_cells(0)},
         Point<1>(problem.mesh.lower_corner[0]),
         Point<1>(problem.mesh.upper_corner[0]))
    , quadrature(problem.element.quadrature_points.value_or(fe.degree + 2))
    , dof_handler(triangulation)
  {
  }

  // A spline of degree p covers p + 1 cells, which is more than a DoFHandler can express. So the
  // element numbers the pieces of its splines, and joins them by constraints, as if they were
  // hanging nodes. Hat functions need none, but nothing below depends on the degree.
  void
  DelayDiffusion::setup_system()
  {
    GridGenerator::subdivided_hyper_cube(triangulation, problem.mesh.refined_cells(0),
                                         problem.mesh.lower_corner[0],
                                         problem.mesh.upper_corner[0]);
    fe.distribute_dofs(dof_handler, constraints);
    const Functions::ZeroFunction<1> zero;
    fe.constrain_boundary_values(dof_handler, {{0, &zero}, {1, &zero}}, constraints);
    constraints.close();

    DynamicSparsityPattern couplings(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints, false);
    sparsity_pattern.copy_from(couplings);
    mass_matrix.reinit(sparsity_pattern);
    stiffness_matrix.reinit(sparsity_pattern);
  }

  // B_ij = (phi_j, phi_i) and A_ij = (phi_j', phi_i'). The present and the delayed diffusion share
  // A. The matrix of a step never changes, so it is factorised here, once.
  void
  DelayDiffusion::assemble_system()
  {
    FEValues<1> fe_values(fe, quadrature, update_values | update_gradients | update_JxW_values);
    FullMatrix<double> cell_mass(fe.n_dofs_per_cell()), cell_stiffness(fe.n_dofs_per_cell());
    std::vector<types::global_dof_index> dof_indices(fe.n_dofs_per_cell());

    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        fe_values.reinit(cell);
        cell_mass = 0.;
        cell_stiffness = 0.;
        for (const unsigned int q : fe_values.quadrature_point_indices())
          for (const unsigned int i : fe_values.dof_indices())
            for (const unsigned int j : fe_values.dof_indices())
              {
                cell_mass(i, j) +=
                  fe_values.shape_value(i, q) * fe_values.shape_value(j, q) * fe_values.JxW(q);
                cell_stiffness(i, j) +=
                  fe_values.shape_grad(i, q) * fe_values.shape_grad(j, q) * fe_values.JxW(q);
              }
        cell->get_dof_indices(dof_indices);
        constraints.distribute_local_to_global(cell_mass, dof_indices, mass_matrix);
        constraints.distribute_local_to_global(cell_stiffness, dof_indices, stiffness_matrix);
      }

    SparseMatrix<double> system_matrix(sparsity_pattern);
    system_matrix.copy_from(mass_matrix);
    system_matrix.add(a1 * time_step / 2., stiffness_matrix);
    factorization.initialize(system_matrix);
  }

  // F_i(t) = (f(t), phi_i). A FormulaFunction is a formula of the file as a dealii::Function.
  Vector<double>
  DelayDiffusion::assemble_load(const double time)
  {
    FormulaFunction<1> source(problem.equation.source);
    source.set_time(time);
    Vector<double> load(dof_handler.n_dofs());
    VectorTools::create_right_hand_side(dof_handler, quadrature, source, load, constraints);
    return load;
  }

  // The coefficient of a hat function is the value at its knot. Smoother splines overlap at the
  // knots, so for them we take the L2 projection.
  Vector<double>
  DelayDiffusion::discretize(const Expression &formula, const double time) const
  {
    FormulaFunction<1> function(formula);
    function.set_time(time);
    Vector<double> coefficients(dof_handler.n_dofs());
    if (fe.degree == 1)
      VectorTools::interpolate(dof_handler, function, coefficients);
    else
      VectorTools::project(dof_handler, constraints, quadrature, function, coefficients);
    constraints.distribute(coefficients);
    return coefficients;
  }

  // One step, which ends at `time`. All that A acts on is gathered first:
  //
  //   right-hand side = B c^(n-1) - dt/2 A (a1 c^(n-1) + a2 c^(n-m) + a2 c^(n-m-1)) + dt F.
  void
  DelayDiffusion::solve_time_step(const double time)
  {
    Vector<double> diffusing(dof_handler.n_dofs());
    diffusing.add(a1, past.back());
    diffusing.add(a2, past[0], a2, past[1]);
    diffusing *= -time_step / 2.;

    Vector<double> solution(dof_handler.n_dofs());
    mass_matrix.vmult(solution, past.back());
    stiffness_matrix.vmult_add(solution, diffusing);
    if (problem.time.source_rule == hereditas::SourceRule::midpoint)
      solution.add(time_step, assemble_load(time - time_step / 2.));
    else
      solution.add(time_step / 2., assemble_load(time - time_step), time_step / 2.,
                   assemble_load(time));

    factorization.solve(solution);
    constraints.distribute(solution);

    // The oldest level has now been read for the last time.
    past.pop_front();
    past.push_back(std::move(solution));
  }

  void
  DelayDiffusion::output_results(Tutorial &tutorial, const double time) const
  {
    DataOut<1> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(past.back(), "u");
    data_out.add_data_vector(past.front(), "u_delayed");
    data_out.build_patches(n_patches * fe.degree);

    std::ostringstream file;
    data_out.write_vtu(file);
    tutorial.write(tutorial.add_frame(time), file.str());
  }

  // An equation with a delay starts from a whole lag of values, and not from one.
  Record
  DelayDiffusion::run(Tutorial *const output)
  {
    setup_system();
    assemble_system();
    for (unsigned int back = whole_steps(lag, time_step); back > 0; --back)
      past.push_back(discretize(problem.equation.history, -time_step * back));
    past.push_back(discretize(problem.equation.initial_value, 0.));

    Record record;
    const Point<1> centre(centre_of(problem));
    for (unsigned int n = 0; n <= whole_steps(problem.time.end_time, time_step); ++n)
      {
        const double time = n * time_step;
        if (n > 0)
          solve_time_step(time);
        add_point(record.centre, time, VectorTools::point_value(dof_handler, past.back(), centre));
        if (output != nullptr && output->frame_is_due(time))
          output_results(*output, time);
      }

    for (const Point<1> &knot : triangulation.get_vertices())
      record.final_knot_values.push_back(VectorTools::point_value(dof_handler, past.back(), knot));
    return record;
  }

  // Files that ask for more
  // -----------------------
  // The class above does the paper's method and no more. If a file goes beyond it, say with a
  // nonlinear source, the studies use a Trajectory, which is the solver inside `hereditas`.
  bool
  is_covered(Tutorial &tutorial, const Problem &problem)
  {
    const double step = problem.time.step.value_or(0.);
    return tutorial.covers(
      problem, {Trait::delay, Trait::midpoint_rule},
      {{problem.element.family != hereditas::Family::b_spline, "elements other than splines"},
       {whole_steps(problem.equation.delays[0].lag.at_time(0.), step) == 0 ||
          whole_steps(problem.time.end_time, step) == 0,
        "a step that does not divide both the lag and the end time"}});
  }

  std::vector<hereditas::Point>
  knots_of(const Problem &problem)
  {
    std::vector<hereditas::Point> knots(problem.mesh.refined_cells(0) + 1);
    for (std::size_t j = 0; j < knots.size(); ++j)
      knots[j][0] = problem.mesh.lower_corner[0] + problem.mesh.cell_width(0) * j;
    return knots;
  }

  Record
  solve(Tutorial &tutorial, const Parameters &parameters)
  {
    const Problem &problem = parameters.problem;
    if (is_covered(tutorial, problem))
      return DelayDiffusion(parameters).run();

    Record record;
    for (hereditas::Trajectory general(problem);; general.advance())
      {
        add_point(record.centre, general.time(), general.values({{centre_of(problem)}})[0]);
        if (general.finished())
          return {record.centre, general.values(knots_of(problem))};
      }
  }

  Entries
  resolution(const double cells, const double step)
  {
    return {"Mesh/Cells = " + exact_text(cells), "Mesh/Refinements = 0",
            "Time/Step = " + exact_text(step)};
  }

  // The order in space
  // ------------------
  // Each level doubles the cells and takes the m that brings dt closest to h^2. The error in time
  // is then O(h^4), and the table shows the error in space. The paper's norms see only the errors
  // e_j at the knots: they are sqrt(h sum e_j^2) and max |e_j|.
  Plot
  refine_mesh(Tutorial &tutorial, const Problem &given, const Expression &exact, const double tau)
  {
    PrintedTable table("Errors at the knots at the end time, with dt close to h^2",
                       {"cells", "m", "L2", "order", "Linf", "order"});
    ObservedOrder l2_order, maximum_order;
    Plot::Curve l2{"L2", {}, {}, true}, maximum{"Linf", {}, {}, true};
    Plot::Curve slope{"order 2", {}, {}, false, true};
    FormulaFunction<1> exact_solution(exact);
    exact_solution.set_time(given.time.end_time);

    for (unsigned int level = 0; level < given.study.levels; ++level)
      {
        const double cells = std::exp2(level) * given.mesh.refined_cells(0);
        const double h = given.mesh.cell_width(0) / std::exp2(level);
        const double m = std::max(1., std::round(tau / (h * h)));
        const Parameters parameters(tutorial, resolution(cells, tau / m));
        const std::vector<double> values = solve(tutorial, parameters).final_knot_values;

        const std::vector<hereditas::Point> knots = knots_of(parameters.problem);
        Vector<double> errors(knots.size());
        for (unsigned int j = 0; j < errors.size(); ++j)
          errors[j] = values[j] - exact_solution.value(Point<1>(knots[j][0]));
        add_point(l2, cells, std::sqrt(h) * errors.l2_norm());
        add_point(maximum, cells, errors.linfty_norm());
        add_point(slope, cells, 2. * l2.y[0] / std::exp2(2. * level));
        table.add_row({fixed(cells, 0), fixed(m, 0), scientific(l2.y.back()),
                       l2_order(cells, l2.y.back()), scientific(maximum.y.back()),
                       maximum_order(cells, maximum.y.back())});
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
  refine_step(Tutorial &tutorial, const Problem &given)
  {
    PrintedTable table("The value at the centre at the end time, on the mesh of the file",
                       {"dt", "U", "change", "order"});
    ObservedOrder order;
    double previous = NAN;

    for (unsigned int level = 0; level <= given.study.levels; ++level)
      {
        const double step = given.time.step.value_or(0.) / std::exp2(level);
        const Parameters parameters(tutorial, {"Time/Step = " + exact_text(step)});
        const double value = solve(tutorial, parameters).centre.y.back();
        const double change = std::abs(value - previous);
        table.add_row({hereditas::rounded_text(step), fixed(value, 9),
                       level > 0 ? scientific(change) : "-", order(1. / step, change)});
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
  // log(radius) / dt: it tends to that of the slowest mode before discretisation in time. The
  // library finds the roots, and our runs show that they tell the truth.
  Plot
  study_stability(Tutorial &tutorial, const Parameters &given, const double tau)
  {
    const hereditas::Amplification amplification(given.problem);
    PrintedTable table("Stability with m steps to the lag",
                       {"m", "spectral radius", "growth rate", "verdict", "U(centre, end)"});

    for (const unsigned int m : {40, 50, 200, 500})
      {
        const double radius = amplification.spectral_radius(0.5, m);
        const Parameters parameters(tutorial, {"Time/Step = " + exact_text(tau / m)});
        table.add_row({std::to_string(m), fixed(radius, 8), fixed(std::log(radius) * m / tau, 5),
                       radius < 1. ? "stable" : "unstable",
                       scientific(solve(tutorial, parameters).centre.y.back(), 8)});
      }
    table.print(tutorial.log);

    Plot::Curve curve = solve(tutorial, given).centre;
    curve.label = "with the step of the file";
    return {"The solution at the centre", {"t"}, {"U"}, {curve}};
  }

  void
  run(Tutorial &tutorial)
  {
    const Parameters given(tutorial);
    const Problem &problem = given.problem;
    const std::vector<hereditas::DelayTerm> &delays = problem.equation.delays;
    tutorial.require(problem.dimension == 1, "Dimension", "the dimension 1");
    tutorial.require(problem.mesh.file.empty(), "Mesh/File", "equal cells, not a mesh file");
    tutorial.require(problem.time.scheme == hereditas::Scheme::crank_nicolson, "Time/Scheme",
                     "crank-nicolson");
    tutorial.require(problem.time.step.has_value(), "Time/Step", "a fixed step");
    tutorial.require(delays.size() == 1, "Equation/Source", "an equation with exactly one Delay");
    const double tau = delays[0].lag.constant_value().value_or(0.);
    tutorial.require(tau > 0., "Equation/Delay " + std::to_string(delays[0].number) + "/Lag",
                     "a positive constant");

    if (const std::optional<Expression> &exact = problem.equation.exact_solution)
      {
        const Plot errors = refine_mesh(tutorial, problem, *exact, tau);
        refine_step(tutorial, problem);
        tutorial.write_plot("step-1.svg", {errors});
      }
    else
      tutorial.write_plot("step-1-stability.svg", {study_stability(tutorial, given, tau)});

    if (is_covered(tutorial, problem))
      DelayDiffusion(given).run(&tutorial);
    else
      tutorial.write_general_solution();
  }
} // namespace Step1

int
main(int argc, char **argv)
{
  return hereditas::tutorial::Tutorial::main("step-1", argc, argv, Step1::run);
}
