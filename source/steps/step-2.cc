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
 * The error is O(h^4 + dt), so the order 4 shows only if dt shrinks like h^4. That takes millions
 * of steps, and this program shows how to make them cheap. The scheme is also only conditionally
 * stable. The program measures the order if the parameter file has an exact solution, and the
 * stability limit if it has none. doc/step-2.md has the source of the method and the results.
 */

#include <hereditas/base/format.h>
#include <hereditas/expression/formula_function.h>
#include <hereditas/expression/separation.h>
#include <hereditas/input/parameters.h>
#include <hereditas/run/trajectory.h>
#include <hereditas/space/fe_bspline.h>
#include <hereditas/stability/amplification.h>
#include <hereditas/tutorial/table.h>
#include <hereditas/tutorial/tutorial.h>

#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/lapack_full_matrix.h>
#include <deal.II/lac/sparse_ilu.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>

namespace Step2
{
  using namespace dealii;
  using namespace hereditas::tutorial;
  using hereditas::exact_text;
  using hereditas::Expression;
  using hereditas::FormulaFunction;
  using hereditas::Plot;
  using hereditas::Problem;

  // The parameters are read as in step 1.
  struct Parameters
  {
    explicit Parameters(Tutorial &tutorial, const Entries &changes = {})
    {
      hereditas::declare_parameters(prm);
      prm.declare_entry("Patches", "8", Patterns::Integer(1, 64),
                        "Into how many straight pieces the .vtu files cut a cell.");
      problem = tutorial.read(prm, changes);
    }

    ParameterHandler prm;
    Problem problem;
  };

  // An observer sees the values at the knots after every step, and returns whether to go on.
  using Observer = std::function<bool(double time, const Vector<double> &knot_values)>;

  // The method
  // ----------
  class ExplicitDelayDiffusion
  {
  public:
    explicit ExplicitDelayDiffusion(const Parameters &parameters);

    double
    stability_limit() const;

    // Returns the final values at the knots. With an `output`, it writes the files for ParaView.
    Vector<double>
    run(const Observer &observer = {}, Tutorial *output = nullptr);

  private:
    // The loads of a formula that is a sum of products g(t) f(x), and of what is left over.
    struct Loads
    {
      std::vector<std::pair<Expression, Vector<double>>> products;
      Expression remainder;
    };

    void
    setup_system();
    void
    assemble_system();
    Vector<double>
    assemble_load(const Expression &formula, double time) const;
    Loads
    separate_loads(const Expression &formula) const;
    void
    evaluate(const Loads &loads, double time, Vector<double> &load) const;
    void
    solve_time_step(unsigned int n);
    Vector<double>
    on_all_pieces() const;
    Vector<double>
    knot_values() const;
    void
    output_results(Tutorial &tutorial, double time) const;

    const Problem &problem;
    const unsigned int n_patches;
    const double a1, a2, lag, time_step;

    Triangulation<1> triangulation;
    const hereditas::FE_BSpline<1> fe;
    const QGauss<1> quadrature;
    DoFHandler<1> dof_handler;
    AffineConstraints<double> joins, fixed_ends;

    SparsityPattern sparsity_pattern;
    SparseMatrix<double> mass_matrix, stiffness_matrix;
    SparseILU<double> inverse_mass;
    Loads source;

    // Row n % L holds the level c^(n-L) until step n + 1 has read it, and then c^n.
    Table<2, double> past;
    Vector<double> solution, diffusing, right_hand_side, rate;
  };

  ExplicitDelayDiffusion::ExplicitDelayDiffusion(const Parameters &parameters)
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
    setup_system();
    assemble_system();
  }

  // Step 1 kept an entry for every piece of a spline. Here the lag holds up to 400,000 vectors, so
  // we keep one entry for each spline. The element knows the numbers of the splines on a cell, and
  // these take the place of the DoFHandler's indices. Each spline meets the `degree` next ones.
  void
  ExplicitDelayDiffusion::setup_system()
  {
    GridGenerator::subdivided_hyper_cube(triangulation, problem.mesh.refined_cells(0),
                                         problem.mesh.lower_corner[0],
                                         problem.mesh.upper_corner[0]);
    fe.distribute_dofs(dof_handler, joins);
    joins.close();

    // With open knots, only the first and the last spline are not zero at the ends.
    const unsigned int n = fe.n_splines();
    fixed_ends.add_line(0);
    fixed_ends.add_line(n - 1);
    fixed_ends.close();

    sparsity_pattern.reinit(n, n, 2 * fe.degree + 1);
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int j = i; j < std::min(n, i + fe.degree + 1); ++j)
        sparsity_pattern.add(i, j);
    sparsity_pattern.symmetrize();
    sparsity_pattern.compress();
    mass_matrix.reinit(sparsity_pattern);
    stiffness_matrix.reinit(sparsity_pattern);
    for (Vector<double> *vector : {&solution, &diffusing, &right_hand_side, &rate})
      vector->reinit(n);
  }

  // An explicit step still solves with the mass matrix. Elimination fills nothing in outside a
  // band, so the incomplete factorisation of a band matrix is the complete one.
  void
  ExplicitDelayDiffusion::assemble_system()
  {
    FEValues<1> fe_values(fe, quadrature, update_values | update_gradients | update_JxW_values);
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        fe_values.reinit(cell);
        FullMatrix<double> cell_d(fe.n_dofs_per_cell()), cell_e(fe.n_dofs_per_cell());
        for (const unsigned int i : fe_values.dof_indices())
          for (const unsigned int j : fe_values.dof_indices())
            for (const unsigned int q : fe_values.quadrature_point_indices())
              {
                const double dx = fe_values.JxW(q);
                cell_d(i, j) += fe_values.shape_value(i, q) * fe_values.shape_value(j, q) * dx;
                cell_e(i, j) += fe_values.shape_grad(i, q) * fe_values.shape_grad(j, q) * dx;
              }
        const std::vector<types::global_dof_index> splines = fe.spline_numbers(fe.locate(cell));
        fixed_ends.distribute_local_to_global(cell_d, splines, mass_matrix);
        fixed_ends.distribute_local_to_global(cell_e, splines, stiffness_matrix);
      }
    inverse_mass.initialize(mass_matrix);
  }

  Vector<double>
  ExplicitDelayDiffusion::assemble_load(const Expression &formula, const double time) const
  {
    FormulaFunction<1> function(formula);
    function.set_time(time);
    FEValues<1> fe_values(fe, quadrature,
                          update_values | update_quadrature_points | update_JxW_values);
    std::vector<double> values(quadrature.size());
    Vector<double> load(fe.n_splines());

    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        fe_values.reinit(cell);
        function.value_list(fe_values.get_quadrature_points(), values);
        Vector<double> cell_load(fe.n_dofs_per_cell());
        for (const unsigned int i : fe_values.dof_indices())
          for (const unsigned int q : fe_values.quadrature_point_indices())
            cell_load(i) += values[q] * fe_values.shape_value(i, q) * fe_values.JxW(q);
        fixed_ends.distribute_local_to_global(cell_load, fe.spline_numbers(fe.locate(cell)), load);
      }
    return load;
  }

  // Assembling a load costs fifty times the rest of a step. But the load of g(t) f(x) is g(t) times
  // that of f, and the library can split a formula into such products.
  ExplicitDelayDiffusion::Loads
  ExplicitDelayDiffusion::separate_loads(const Expression &formula) const
  {
    const double extent = std::max(-problem.mesh.lower_corner[0], problem.mesh.upper_corner[0]);
    const hereditas::Separation parts = hereditas::separate(formula, extent);
    Loads loads{{}, parts.remainder};
    for (const auto &[g, f] : parts.products)
      loads.products.emplace_back(g, assemble_load(f, 0.));
    return loads;
  }

  void
  ExplicitDelayDiffusion::evaluate(const Loads &loads,
                                   const double time,
                                   Vector<double> &load) const
  {
    load = 0.;
    for (const auto &[g, load_of_f] : loads.products)
      load.add(g.at_time(time), load_of_f);
    if (!loads.remainder.is_zero())
      load += assemble_load(loads.remainder, time);
  }

  // c^n = c^(n-1) + dt D^-1 (F(t_(n-1)) - E (a1 c^(n-1) + a2 c^(n-1-L))).
  void
  ExplicitDelayDiffusion::solve_time_step(const unsigned int n)
  {
    const auto delayed = past[(n - 1) % past.n_rows()];
    for (unsigned int i = 0; i < solution.size(); ++i)
      {
        diffusing[i] = -a1 * solution[i] - a2 * delayed[i];
        delayed[i] = solution[i];
      }
    evaluate(source, (n - 1) * time_step, right_hand_side);
    stiffness_matrix.vmult_add(right_hand_side, diffusing);
    inverse_mass.vmult(rate, right_hand_side);
    solution.add(time_step, rate);
  }

  // Put c^n = z^n v into the scheme, where E v = lambda D v:
  //
  //   z^(L+1) - (1 - a1 dt lambda) z^L + a2 dt lambda = 0.
  //
  // If |a2| < a1, all roots lie inside the unit circle for every L as long as
  //
  //   dt lambda_max (a1 + |a2|) < 2,
  //
  // so the delayed diffusion restricts the step just as the instantaneous one does.
  double
  ExplicitDelayDiffusion::stability_limit() const
  {
    const unsigned int n_free = fe.n_splines() - 2;
    LAPACKFullMatrix<double> d(n_free), e(n_free);
    for (unsigned int i = 0; i < n_free; ++i)
      for (unsigned int j = 0; j < n_free; ++j)
        {
          d(i, j) = mass_matrix.el(i + 1, j + 1);
          e(i, j) = stiffness_matrix.el(i + 1, j + 1);
        }
    std::vector<Vector<double>> no_eigenvectors;
    e.compute_generalized_eigenvalues_symmetric(d, no_eigenvectors);
    return 2. / (e.eigenvalue(n_free - 1).real() * (a1 + std::abs(a2)));
  }

  // To evaluate or draw a spline, deal.II needs the entries of all pieces. The DoFHandler's first
  // unknowns are the splines in their order, and the constraints fill in the rest.
  Vector<double>
  ExplicitDelayDiffusion::on_all_pieces() const
  {
    Vector<double> pieces(dof_handler.n_dofs());
    std::copy(solution.begin(), solution.end(), pieces.begin());
    joins.distribute(pieces);
    return pieces;
  }

  Vector<double>
  ExplicitDelayDiffusion::knot_values() const
  {
    const Vector<double> pieces = on_all_pieces();
    FEValues<1> ends(fe, QTrapezoid<1>(), update_values);
    std::vector<double> at_ends(2);
    Vector<double> values(triangulation.n_vertices());
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        ends.reinit(cell);
        ends.get_function_values(pieces, at_ends);
        for (const unsigned int v : cell->vertex_indices())
          values[cell->vertex_index(v)] = at_ends[v];
      }
    return values;
  }

  void
  ExplicitDelayDiffusion::output_results(Tutorial &tutorial, const double time) const
  {
    const Vector<double> pieces = on_all_pieces();
    DataOut<1> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(pieces, "u");
    data_out.build_patches(n_patches);

    std::ostringstream file;
    data_out.write_vtu(file);
    tutorial.write(tutorial.add_frame(time), file.str());
  }

  // The history enters by L2 projection, which is a solve with D as well.
  Vector<double>
  ExplicitDelayDiffusion::run(const Observer &observer, Tutorial *const output)
  {
    const unsigned int steps_to_lag = whole_steps(lag, time_step);
    const Loads history = separate_loads(problem.equation.history);
    past.reinit(steps_to_lag, solution.size());
    for (unsigned int row = 0; row < steps_to_lag; ++row)
      {
        evaluate(history, row * time_step - lag, right_hand_side);
        inverse_mass.vmult(solution, right_hand_side);
        std::copy(solution.begin(), solution.end(), past[row].begin());
      }
    inverse_mass.vmult(solution, assemble_load(problem.equation.initial_value, 0.));
    source = separate_loads(problem.equation.source);

    const unsigned int n_steps = whole_steps(problem.time.end_time, time_step);
    for (unsigned int n = 0; n <= n_steps; ++n)
      {
        const double time = n * time_step;
        if (n > 0)
          solve_time_step(n);
        if (output != nullptr && output->frame_is_due(time))
          output_results(*output, time);
        if (observer && !observer(time, knot_values()))
          break;
      }
    return knot_values();
  }

  // Files that ask for more
  // -----------------------
  // As in step 1, the general solver stands in where a file goes beyond the paper's method.
  bool
  is_covered(Tutorial &tutorial, const Problem &problem)
  {
    const double step = problem.time.step.value_or(0.);
    const unsigned int steps_to_lag = whole_steps(problem.equation.delays[0].lag.at_time(0.), step);
    return tutorial.covers(
      problem, {Trait::delay},
      {{problem.element.family != hereditas::Family::b_spline || problem.element.degree == 1,
        "elements other than smooth splines"},
       {steps_to_lag == 0 || whole_steps(problem.time.end_time, step) == 0,
        "a step that does not divide both the lag and the end time"}});
  }

  double
  stability_limit(Tutorial &tutorial, const Parameters &parameters)
  {
    return is_covered(tutorial, parameters.problem) ?
             ExplicitDelayDiffusion(parameters).stability_limit() :
             hereditas::Trajectory(parameters.problem).stable_step().value_or(NAN);
  }

  double
  knot(const Problem &problem, const unsigned int j)
  {
    return problem.mesh.lower_corner[0] + problem.mesh.cell_width(0) * j;
  }

  Vector<double>
  solve(Tutorial &tutorial, const Parameters &parameters, const Observer &observer = {})
  {
    if (is_covered(tutorial, parameters.problem))
      return ExplicitDelayDiffusion(parameters).run(observer);

    hereditas::Trajectory general(parameters.problem);
    std::vector<hereditas::Point> knots;
    for (unsigned int j = 0; j <= parameters.problem.mesh.refined_cells(0); ++j)
      knots.push_back({knot(parameters.problem, j)});
    const auto knot_values = [&] {
      const std::vector<double> values = general.values(knots);
      return Vector<double>(values.begin(), values.end());
    };
    while ((!observer || observer(general.time(), knot_values())) && !general.finished())
      general.advance();
    return knot_values();
  }

  // The order of convergence
  // ------------------------
  // The paper counts N + 1 cells, doubles N, and takes the longest step that divides the lag and
  // does not exceed kappa (pi / N)^4. Doubling N therefore costs 16 times the steps, and 16 times
  // the stored levels. The norms are those of step 1.
  Plot::Curve
  refine(Tutorial &tutorial, const Problem &given, const double tau, const double kappa)
  {
    tutorial.require(given.mesh.refined_cells(0) > 1, "Mesh/Cells", "at least 2 cells");
    const double length = given.mesh.upper_corner[0] - given.mesh.lower_corner[0];
    FormulaFunction<1> exact_solution(given.equation.exact_solution.value_or(0.));
    exact_solution.set_time(given.time.end_time);

    const std::string rule = "dt = " + hereditas::rounded_text(kappa) + " (length/N)^4";
    PrintedTable table("Errors at the knots at the end time, with " + rule,
                       {"N", "cells", "L", "dt/limit", "L2", "order", "Linf", "order", "L2/dt"});
    ObservedOrder l2_order, maximum_order;
    Plot::Curve curve{rule, {}, {}, true};

    for (unsigned int level = 0; level < given.study.levels; ++level)
      {
        const double n = std::exp2(level) * (given.mesh.refined_cells(0) - 1);
        const double cells = n + 1.;
        const double steps_to_lag = std::ceil(tau / (kappa * std::pow(length / n, 4)));
        const double step = tau / steps_to_lag;
        const Parameters parameters(tutorial,
                                    {"Mesh/Cells = " + exact_text(cells), "Mesh/Refinements = 0",
                                     "Time/Step = " + exact_text(step)});

        Vector<double> errors = solve(tutorial, parameters);
        for (unsigned int j = 0; j < errors.size(); ++j)
          errors[j] -= exact_solution.value(Point<1>(knot(parameters.problem, j)));
        const double l2 = std::sqrt(length / cells) * errors.l2_norm();
        const double maximum = errors.linfty_norm();

        // A last column that stays constant says that nearly all of the error is that of Euler.
        table.add_row({fixed(n, 0), fixed(cells, 0), fixed(steps_to_lag, 0),
                       fixed(step / stability_limit(tutorial, parameters), 3), scientific(l2),
                       l2_order(cells, l2), scientific(maximum), maximum_order(cells, maximum),
                       fixed(l2 / step, 4)});
        add_point(curve, cells, l2);
      }
    table.print(tutorial.log);
    return curve;
  }

  // Watching an instability
  // -----------------------
  // An unstable mode starts from the little of it that the data holds, often only round-off, so a
  // run can look right for a long time. This observer records the largest value at the knots, and
  // ends the run once that has grown by four digits and there is no doubt.
  Observer
  until_blown_up(Plot::Curve &largest)
  {
    return [&largest](const double time, const Vector<double> &values) {
      add_point(largest, time, values.linfty_norm());
      return largest.y.back() < 1e4 * std::max(1., largest.y.front());
    };
  }

  // The table has the paper's five runs, which take L = m + 1, and the two on either side of the
  // limit. Each gets the prediction, which is the largest root, and then the experiment.
  Plot
  study_stability(Tutorial &tutorial, const Parameters &given, const double tau)
  {
    const hereditas::Amplification amplification(given.problem);
    const double limit = stability_limit(tutorial, given);
    tutorial.log.info("Forward Euler is stable for every lag if 1/dt > " +
                      hereditas::rounded_text(1. / limit, 5) + "\n");
    std::set<unsigned int> runs{41, 51, 101, 201, 501};
    constexpr double longest_run = 1e6;
    if (const double critical = tau / limit; critical >= 1. && critical < longest_run)
      runs.insert({static_cast<unsigned int>(critical), static_cast<unsigned int>(critical) + 1});

    PrintedTable table(
      "Stability with L steps to the lag",
      {"L", "dt/limit", "spectral radius", "verdict", "run ends at", "max |U| there"});
    Plot plot{"Forward Euler around its stability limit", {"t"}, {"max |U|", true}, {}};
    for (const unsigned int steps_to_lag : runs)
      {
        const double step = tau / steps_to_lag;
        const double radius = amplification.spectral_radius(0., steps_to_lag);
        Plot::Curve curve{"L = " + std::to_string(steps_to_lag), {}, {}, false, radius >= 1.};
        solve(tutorial, Parameters(tutorial, {"Time/Step = " + exact_text(step)}),
              until_blown_up(curve));
        table.add_row({std::to_string(steps_to_lag), fixed(step / limit, 3), fixed(radius, 8),
                       radius < 1. ? "stable" : "unstable", fixed(curve.x.back()),
                       scientific(curve.y.back())});
        plot.curves.push_back(std::move(curve));
      }
    table.print(tutorial.log);
    return plot;
  }

  void
  run(Tutorial &tutorial)
  {
    const Parameters given(tutorial);
    const Problem &problem = given.problem;
    const auto &delays = problem.equation.delays;
    tutorial.require(problem.dimension == 1, "Dimension", "the dimension 1");
    tutorial.require(problem.time.scheme == hereditas::Scheme::forward_euler, "Time/Scheme",
                     "forward-euler");
    tutorial.require(delays.size() == 1, "Equation/Source", "an equation with exactly one Delay");
    tutorial.require(problem.mesh.file.empty(), "Mesh/File", "equal cells, not a mesh file");
    tutorial.require(problem.time.step.has_value(), "Time/Step", "a fixed step");
    const double tau = delays[0].lag.constant_value().value_or(0.);
    tutorial.require(tau > 0., "Equation/Delay " + std::to_string(delays[0].number) + "/Lag",
                     "a positive constant");

    if (problem.equation.exact_solution)
      {
        Plot plot{"Cubic B-splines and forward Euler", {"cells", true}, {"L2 error", true}, {}};
        for (const double kappa : {0.5, 1.})
          plot.curves.push_back(refine(tutorial, problem, tau, kappa));
        tutorial.write_plot("step-2.svg", {plot});
      }
    else
      tutorial.write_plot("step-2-stability.svg", {study_stability(tutorial, given, tau)});

    // The file's own step may be unstable too. Then the frames end where the run has blown up.
    Plot::Curve largest;
    if (is_covered(tutorial, problem))
      ExplicitDelayDiffusion(given).run(until_blown_up(largest), &tutorial);
    else if (problem.time.step < stability_limit(tutorial, given))
      tutorial.write_general_solution();
  }
} // namespace Step2

int
main(int argc, char **argv)
{
  return hereditas::tutorial::Tutorial::main("step-2", argc, argv, Step2::run);
}
