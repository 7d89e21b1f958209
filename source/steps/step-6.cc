/*
 * Step 6: predators and prey with delays, as a system of two fields.
 *
 *   u_t = d1 Laplace u + r u (1 - u(t - tau1)) - a u v,
 *   v_t = d2 Laplace v - m v + b u(t - tau2) v(t - tau2),
 *
 * on a rectangle that neither species can leave. The prey u feels its own crowding only after the
 * time tau1, and the predators v need the time tau2 to turn prey into offspring.
 *
 * An FESystem makes one element of two Lagrange elements. One vector U then holds both fields, and
 * with the mass matrix M, the diffusion matrix A and the reactions R the equations are
 *
 *   M U' + A U = R(U(t), U(t - tau1), U(t - tau2)).
 *
 * We step them by the trapezoid rule, which is the Crank-Nicolson scheme of step 1. Three things
 * are new. The equations are nonlinear, so a step takes Newton's method. The steps adapt, so a
 * delayed time falls between two levels, and the past must be interpolated. And the two fields may
 * have very different sizes, so each one's error is measured against its own. doc/step-6.md has the
 * results.
 */

#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/expression/formula_function.h>
#include <hereditas/input/parameters.h>
#include <hereditas/run/trajectory.h>
#include <hereditas/tutorial/table.h>
#include <hereditas/tutorial/tutorial.h>

#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools.h>

#include <deque>

namespace Step6
{
  using namespace dealii;
  using namespace hereditas::tutorial;
  using hereditas::Plot;
  using hereditas::Problem;
  using hereditas::rounded_text;

  // The file writes the equations out, for `hereditas` to read. This program has them built in, and
  // takes only their constants from the file.
  const std::array<std::string, 2> built_in_equations{
    "dt(u) = d1*laplace(u) + r*u*(1 - u(t - tau1)) - a*u*v",
    "dt(v) = d2*laplace(v) - m*v + b*u(t - tau2)*v(t - tau2)"};

  struct Parameters
  {
    explicit Parameters(Tutorial &tutorial)
    {
      hereditas::declare_parameters(prm);
      prm.declare_entry("Newton iterations", "6", Patterns::Integer(1, 100),
                        "After so many, a step is given up and tried again shorter.");
      problem = tutorial.read(prm, {});
    }

    ParameterHandler prm;
    Problem problem;
  };

  // The method
  // ----------
  class PredatorsAndPrey
  {
  public:
    explicit PredatorsAndPrey(const Parameters &parameters);

    // Returns both fields at the centre, over time.
    std::array<Plot::Curve, 2>
    run(Tutorial &tutorial);

  private:
    // The solution at the end of a step, and its time derivative there.
    struct Level
    {
      double time;
      Vector<double> value, rate;
    };

    void
    setup_system();
    void
    assemble_system();
    Vector<double>
    interpolate(const std::array<hereditas::Expression, 2> &formulas, double time) const;
    Vector<double>
    solution_at(double time) const;
    Vector<double>
    assemble_reactions(const Level &level, SparseMatrix<double> *derivative = nullptr) const;
    double
    size_in_tolerances(const Vector<double> &error, const Vector<double> &solution) const;
    bool
    solve_time_step(Level &next);
    void
    output_results(Tutorial &tutorial) const;

    const Problem &problem;
    const unsigned int max_iterations;
    const double d1, d2, r, a, b, m, tau1, tau2;
    const FEValuesExtractors::Scalar prey{0}, predators{1};

    Triangulation<2> triangulation;
    const FESystem<2> fe;
    DoFHandler<2> dof_handler;

    SparsityPattern sparsity_pattern;
    SparseMatrix<double> mass_matrix, diffusion_matrix;

    // The factorised derivative of a step's equations, and the step for which it was made.
    SparseDirectUMFPACK jacobian;
    double jacobian_step = 0.;

    std::array<hereditas::Expression, 2> history;
    std::deque<Level> past;
  };

  PredatorsAndPrey::PredatorsAndPrey(const Parameters &parameters)
    : problem(parameters.problem)
    , max_iterations(parameters.prm.get_integer("Newton iterations"))
    , d1(problem.constants.at("d1"))
    , d2(problem.constants.at("d2"))
    , r(problem.constants.at("r"))
    , a(problem.constants.at("a"))
    , b(problem.constants.at("b"))
    , m(problem.constants.at("m"))
    , tau1(problem.constants.at("tau1"))
    , tau2(problem.constants.at("tau2"))
    , fe(FE_Q<2>(problem.element.degree), 2)
    , dof_handler(triangulation)
    , history{problem.fields[0].history.value_or(0.), problem.fields[1].history.value_or(0.)}
  {
  }

  // After the renumbering, the first half of a vector is the prey and the second the predators. A
  // closed wall is the natural boundary condition, so there are no constraints.
  void
  PredatorsAndPrey::setup_system()
  {
    const hereditas::MeshSettings &mesh = problem.mesh;
    GridGenerator::subdivided_hyper_rectangle(
      triangulation, {mesh.refined_cells(0), mesh.refined_cells(1)},
      {mesh.lower_corner[0], mesh.lower_corner[1]}, {mesh.upper_corner[0], mesh.upper_corner[1]});
    dof_handler.distribute_dofs(fe);
    DoFRenumbering::component_wise(dof_handler);

    DynamicSparsityPattern couplings(dof_handler.n_dofs());
    DoFTools::make_sparsity_pattern(dof_handler, couplings);
    sparsity_pattern.copy_from(couplings);
    mass_matrix.reinit(sparsity_pattern);
    diffusion_matrix.reinit(sparsity_pattern);
  }

  // Each shape function is a pair, of which one half is zero. The extractors pick a half, so the
  // weak form can be written as the sum of both equations.
  void
  PredatorsAndPrey::assemble_system()
  {
    FEValues<2> fe_values(fe, QGauss<2>(fe.degree + 1),
                          update_values | update_gradients | update_JxW_values);
    const auto &u = fe_values[prey], &v = fe_values[predators];
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        fe_values.reinit(cell);
        FullMatrix<double> cell_m(dofs.size()), cell_a(dofs.size());
        for (const unsigned int q : fe_values.quadrature_point_indices())
          for (const unsigned int i : fe_values.dof_indices())
            for (const unsigned int j : fe_values.dof_indices())
              {
                const double dx = fe_values.JxW(q);
                cell_m(i, j) +=
                  (u.value(i, q) * u.value(j, q) + v.value(i, q) * v.value(j, q)) * dx;
                cell_a(i, j) += (d1 * u.gradient(i, q) * u.gradient(j, q) +
                                 d2 * v.gradient(i, q) * v.gradient(j, q)) *
                                dx;
              }
        cell->get_dof_indices(dofs);
        mass_matrix.add(dofs, cell_m);
        diffusion_matrix.add(dofs, cell_a);
      }
  }

  Vector<double>
  PredatorsAndPrey::interpolate(const std::array<hereditas::Expression, 2> &formulas,
                                const double time) const
  {
    std::vector<std::function<double(const Point<2> &)>> components;
    for (const hereditas::Expression &formula : formulas)
      {
        hereditas::FormulaFunction<2> function(formula);
        function.set_time(time);
        components.emplace_back([function](const Point<2> &p) { return function.value(p); });
      }
    Vector<double> values(dof_handler.n_dofs());
    VectorTools::interpolate(dof_handler, FunctionFromFunctionObjects<2>(components), values);
    return values;
  }

  // The trapezoid rule takes the rate as linear within a step. Its integral is the parabola below,
  // which is as accurate between the levels as they are.
  Vector<double>
  PredatorsAndPrey::solution_at(const double time) const
  {
    if (time <= 0.)
      return interpolate(history, time);
    const auto end = std::partition_point(past.begin(), past.end() - 1,
                                          [time](const Level &level) { return level.time < time; });
    const Level &left = *(end - 1), &right = *end;
    const double s = time - left.time, bend = s * s / (2. * (right.time - left.time));
    Vector<double> value = left.value;
    value.add(s - bend, left.rate, bend, right.rate);
    return value;
  }

  // R for a level, and if asked for, its derivative by that level. No step is longer than a lag, so
  // the delayed values are known and have no part in the derivative.
  Vector<double>
  PredatorsAndPrey::assemble_reactions(const Level &level,
                                       SparseMatrix<double> *const derivative) const
  {
    const Vector<double> crowding = solution_at(level.time - tau1);
    const Vector<double> hunt = solution_at(level.time - tau2);
    FEValues<2> fe_values(fe, QGauss<2>(fe.degree + 1), update_values | update_JxW_values);
    const auto on_cell = [&](const Vector<double> &vector,
                             const FEValuesExtractors::Scalar &field) {
      std::vector<double> values(fe_values.n_quadrature_points);
      fe_values[field].get_function_values(vector, values);
      return values;
    };

    Vector<double> reactions(dof_handler.n_dofs());
    std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
      {
        fe_values.reinit(cell);
        const std::vector<double> u = on_cell(level.value, prey),
                                  v = on_cell(level.value, predators), u1 = on_cell(crowding, prey),
                                  u2 = on_cell(hunt, prey), v2 = on_cell(hunt, predators);
        Vector<double> cell_r(dofs.size());
        FullMatrix<double> cell_j(derivative != nullptr ? dofs.size() : 0);
        for (const unsigned int q : fe_values.quadrature_point_indices())
          for (const unsigned int i : fe_values.dof_indices())
            {
              const double test_u = fe_values[prey].value(i, q) * fe_values.JxW(q);
              const double test_v = fe_values[predators].value(i, q) * fe_values.JxW(q);
              const double growth = r * (1. - u1[q]) - a * v[q];
              cell_r(i) += growth * u[q] * test_u + (b * u2[q] * v2[q] - m * v[q]) * test_v;
              for (unsigned int j = 0; j < cell_j.n(); ++j)
                {
                  const double du = fe_values[prey].value(j, q),
                               dv = fe_values[predators].value(j, q);
                  cell_j(i, j) += (growth * du - a * u[q] * dv) * test_u - m * dv * test_v;
                }
            }
        cell->get_dof_indices(dofs);
        reactions.add(dofs, cell_r);
        if (derivative != nullptr)
          derivative->add(dofs, cell_j);
      }
    return reactions;
  }

  // The larger of the two fields' errors, each as a multiple of what the tolerance allows it.
  double
  PredatorsAndPrey::size_in_tolerances(const Vector<double> &error,
                                       const Vector<double> &solution) const
  {
    std::array<double, 2> errors{}, sizes{};
    for (unsigned int i = 0; i < error.size(); ++i)
      {
        const unsigned int field = 2 * i / error.size();
        errors[field] += error[i] * error[i];
        sizes[field] += solution[i] * solution[i];
      }
    double largest = 0.;
    for (const unsigned int field : {0, 1})
      if (errors[field] != 0.)
        largest = std::max(std::sqrt(errors[field] / sizes[field]), largest);
    return largest / problem.time.relative_tolerance;
  }

  // The new level has the rate 2 (U - U_n)/dt - U'_n, so Newton's method corrects it by
  //
  //   (2 M/dt + A - dR/dU) correction = R(U) - A U - M U'.
  //
  // An old matrix only slows the iteration, so we keep it until the step has changed by a tenth.
  bool
  PredatorsAndPrey::solve_time_step(Level &next)
  {
    const double dt = next.time - past.back().time;
    if (std::abs(jacobian_step - dt) > 0.1 * dt)
      {
        SparseMatrix<double> matrix(sparsity_pattern);
        assemble_reactions(next, &matrix);
        matrix *= -1.;
        matrix.add(2. / dt, mass_matrix);
        matrix.add(1., diffusion_matrix);
        jacobian.initialize(matrix);
        jacobian_step = dt;
      }
    for (unsigned int iteration = 0; iteration < max_iterations; ++iteration)
      {
        Vector<double> correction = assemble_reactions(next);
        correction *= -1.;
        diffusion_matrix.vmult_add(correction, next.value);
        mass_matrix.vmult_add(correction, next.rate);
        jacobian.solve(correction);
        next.value -= correction;
        next.rate.add(-2. / dt, correction);
        if (size_in_tolerances(correction, next.value) < 0.03)
          return true;
      }
    jacobian_step = 0.;
    return false;
  }

  void
  PredatorsAndPrey::output_results(Tutorial &tutorial) const
  {
    DataOut<2> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(past.back().value, std::vector<std::string>{"u", "v"});
    data_out.build_patches(fe.degree);

    std::ostringstream file;
    data_out.write_vtu(file);
    tutorial.write(tutorial.add_frame(past.back().time), file.str());
  }

  // The time loop. A step starts from the guess that the rate goes on changing as it did. That
  // guess and the trapezoid rule both err in proportion to dt^3 U''', the guess by five times as
  // much in the other direction, so a sixth of their difference estimates the error of the step.
  std::array<Plot::Curve, 2>
  PredatorsAndPrey::run(Tutorial &tutorial)
  {
    setup_system();
    assemble_system();

    // The equations themselves give the first rate.
    Level &first = past.emplace_back(Level{0., interpolate(history, 0.), {}});
    first.rate.reinit(dof_handler.n_dofs());
    diffusion_matrix.residual(first.rate, first.value, assemble_reactions(first));
    SparseDirectUMFPACK().solve(mass_matrix, first.rate);

    const hereditas::MeshSettings &mesh = problem.mesh;
    const Point<2> centre((mesh.lower_corner[0] + mesh.upper_corner[0]) / 2.,
                          (mesh.lower_corner[1] + mesh.upper_corner[1]) / 2.);
    std::array<Plot::Curve, 2> curves{{{"prey u", {}, {}}, {"predators v", {}, {}}}};
    const double end_time = problem.time.end_time, longest = std::min(tau1, tau2);
    Vector<double> bend(dof_handler.n_dofs()), at_centre(2);
    for (double step = 1e-3 * longest;;)
      {
        const Level &last = past.back();
        if (curves[0].x.empty() || curves[0].x.back() < last.time)
          {
            VectorTools::point_value(dof_handler, last.value, centre, at_centre);
            for (const unsigned int field : {0, 1})
              add_point(curves[field], last.time, at_centre[field]);
            if (tutorial.frame_is_due(last.time))
              output_results(tutorial);
          }
        if (last.time == end_time)
          return curves;
        // Steps this short are within a thousand units of round-off of the time.
        if (!(step > 1e-13 * end_time))
          throw hereditas::RunError("the tolerance cannot be met at t = " +
                                    rounded_text(last.time));

        Level next{std::min(last.time + std::min(step, longest), end_time), last.value, last.rate};
        const double dt = next.time - last.time;
        next.value.add(dt, last.rate, dt * dt / 2., bend);
        next.rate.add(dt, bend);
        Vector<double> miss = next.value;
        const bool solved = solve_time_step(next);
        miss -= next.value;
        const double error = solved ? size_in_tolerances(miss, next.value) / 6. : INFINITY;
        step = dt * std::clamp(0.85 / std::cbrt(error), 0.25, 2.);
        if (!(error <= 1.))
          continue;

        bend.equ(1. / dt, next.rate);
        bend.add(-1. / dt, last.rate);
        past.push_back(std::move(next));
        while (past[1].time < past.back().time - std::max(tau1, tau2))
          past.pop_front();
      }
  }

  // The program
  // -----------
  void
  require_built_in_problem(Tutorial &tutorial, const Problem &problem)
  {
    const auto without_blanks = [](std::string text) {
      text.erase(std::remove(text.begin(), text.end(), ' '), text.end());
      return text;
    };
    tutorial.require(problem.dimension == 2 && problem.mesh.file.empty(), "Dimension",
                     "a rectangle");
    tutorial.require(problem.element.family == hereditas::Family::lagrange, "Element/Family",
                     "lagrange");
    tutorial.require(!problem.time.step && problem.time.relative_tolerance > 0., "Time/Step",
                     "adaptive steps with a relative tolerance");
    tutorial.require(problem.fields.size() == 2 && problem.fields[0].name == "u" &&
                       problem.fields[1].name == "v",
                     "Dimension", "the two fields u and v, as prm/step-6.prm has them");
    for (const unsigned int f : {0, 1})
      {
        const hereditas::FieldSettings &field = problem.fields[f];
        const std::string section = "Field " + field.name;
        tutorial.require(
          without_blanks(field.equation.text) == without_blanks(built_in_equations[f]),
          section + "/Equation", built_in_equations[f] + "; hereditas solves others");
        tutorial.require(field.history && !field.initial_value, section + "/History",
                         "a History, and no Initial value beside it");
        tutorial.require(field.boundary.size() == 1 && field.boundary[0].value.text == "0" &&
                           field.boundary[0].part.type == hereditas::BoundaryType::neumann,
                         "Boundary/Type", "closed walls all round");
      }
    for (const std::string name : {"d1", "d2", "r", "a", "b", "m", "tau1", "tau2"})
      tutorial.require(problem.constants.count(name) > 0 &&
                         (name[0] != 't' || problem.constants.at(name) > 0.),
                       "Constants", (name[0] == 't' ? "a positive " : "the constant ") + name);
  }

  // The general solver reads the equations from the file, and so checks our assembly.
  void
  run(Tutorial &tutorial)
  {
    const Parameters parameters(tutorial);
    const Problem &problem = parameters.problem;
    require_built_in_problem(tutorial, problem);
    const auto [prey, predators] = PredatorsAndPrey(parameters).run(tutorial);

    hereditas::Trajectory general(problem);
    unsigned int n_steps = 0;
    for (; !general.finished(); ++n_steps)
      general.advance();
    const hereditas::Point &lower = problem.mesh.lower_corner, &upper = problem.mesh.upper_corner;
    const hereditas::Point centre{(lower[0] + upper[0]) / 2., (lower[1] + upper[1]) / 2.};

    PrintedTable table("Both fields at the centre at the end time", {"solver", "steps", "u", "v"});
    table.add_row({"step-6", std::to_string(prey.x.size() - 1), fixed(prey.y.back(), 6),
                   fixed(predators.y.back(), 6)});
    table.add_row({"general", std::to_string(n_steps), fixed(general.values({centre}, 0)[0], 6),
                   fixed(general.values({centre}, 1)[0], 6)});
    table.print(tutorial.log);
    tutorial.write_plot("step-6.svg",
                        {{"Both fields at the centre", {"t"}, {"density"}, {prey, predators}}});
  }
} // namespace Step6

int
main(int argc, char **argv)
{
  return hereditas::tutorial::Tutorial::main("step-6", argc, argv, Step6::run);
}
