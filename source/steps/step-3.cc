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
 * The mesh, the matrices and the past are shared out among MPI ranks, with p4est and Trilinos as in
 * deal.II's step-40. With a fixed step in the parameter file this program measures the order in
 * time and the effect of the Peclet number. With Step = auto it compares step controllers. See
 * doc/step-3.md.
 */

#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/expression/formula_function.h>
#include <hereditas/expression/separation.h>
#include <hereditas/input/parameters.h>
#include <hereditas/kernel/kernel.h>
#include <hereditas/run/trajectory.h>
#include <hereditas/tutorial/table.h>
#include <hereditas/tutorial/tutorial.h>

#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools.h>

#include <deque>

namespace Step3
{
  using namespace dealii;
  using namespace hereditas::tutorial;
  using hereditas::exact_text;
  using hereditas::Expression;
  using hereditas::FormulaFunction;
  using hereditas::Plot;
  using hereditas::Problem;
  using hereditas::rounded_text;
  using hereditas::Trajectory;
  using TrilinosVector = TrilinosWrappers::MPI::Vector;

  // Beside the library's entries we declare the constants of the paper's step controller.
  struct Parameters
  {
    explicit Parameters(Tutorial &tutorial, const Entries &changes = {})
    {
      hereditas::declare_parameters(prm);
      prm.enter_subsection("Controller");
      prm.declare_entry("Smallest factor", "0.75", Patterns::Double(0.01, 0.99),
                        "How far a step may shrink at once.");
      prm.declare_entry("Largest factor", "1.25", Patterns::Double(1., 1.5),
                        "How far it may grow. BDF3 is unstable on steps that grow faster.");
      prm.declare_entry("Safety factor", "0.9", Patterns::Double(0.1, 0.99),
                        "What the rejecting controller takes of the step that would just pass.");
      prm.leave_subsection();
      problem = tutorial.read(prm, changes);
    }

    ParameterHandler prm;
    Problem problem;
  };

  // The method
  // ----------
  // Taking a step and choosing it are two jobs. This class takes whatever step it is told to try,
  // and the time loops further down decide which steps to try and to keep.
  class MemoryEquation
  {
  public:
    // With an `output`, it writes the files for ParaView as the steps are accepted.
    explicit MemoryEquation(const Problem &problem, Tutorial *output = nullptr);

    double
    time() const
    {
      return recent.front().time;
    }

    void
    attempt(double end, unsigned int order);
    Trajectory::TrialNorms
    trial_norms() const;
    void
    accept();
    void
    reject();

    double
    l2_error(const Expression &exact) const
    {
      return l2_distance(recent.front().value, exact);
    }

  private:
    struct Level
    {
      double time;
      TrilinosVector value;
      TrilinosVector slope;
    };

    void
    setup_system();
    void
    assemble_system();
    TrilinosVector
    assemble_load(const Expression &formula, double time) const;
    TrilinosVector
    interpolate(const Expression &formula, double time) const;
    void
    start_from_history();
    double
    known_part_of_slope(double at, unsigned int order, TrilinosVector &known) const;
    std::array<double, 3>
    integrate_memory(TrilinosVector &integral) const;
    void
    solve_time_step(double mass_factor, const TrilinosVector &right_hand_side);
    double
    l2_distance(const TrilinosVector &vector, const Expression &formula) const;
    void
    output_results() const;

    const Problem &problem;
    Tutorial *const output;
    const hereditas::MemoryTerm &memory;
    const std::unique_ptr<const hereditas::Kernel> kernel;

    parallel::distributed::Triangulation<2> triangulation;
    const FE_Q<2> fe;
    const QGauss<2> quadrature;
    DoFHandler<2> dof_handler;
    IndexSet owned, relevant, on_boundary;

    // delta k, the same on all cells.
    Tensor<1, 2> upwind;

    TrilinosWrappers::SparseMatrix mass_matrix, transport_matrix, system_matrix;
    SolverControl solver_control;
    TrilinosWrappers::SolverDirect factorization;
    double factorized_mass_factor = 0.;

    // The source, split into products g(t) f(x) as in step 2.
    std::vector<std::pair<Expression, TrilinosVector>> source_products;
    Expression source_remainder;

    // The levels that the memory still reads, by increasing time. A trial level is the last.
    std::deque<Level> past;

    // The last four accepted levels, the newest first.
    std::deque<Level> recent;
  };

  MemoryEquation::MemoryEquation(const Problem &problem, Tutorial *const output)
    : problem(problem)
    , output(output)
    , memory(problem.equation.memories[0])
    , kernel(hereditas::make_formula_kernel(memory.kernel,
                                            memory.window.value_or(problem.time.end_time),
                                            problem.time.end_time))
    , triangulation(MPI_COMM_WORLD)
    , fe(problem.element.degree)
    , quadrature(problem.element.quadrature_points.value_or(fe.degree + 2))
    , dof_handler(triangulation)
    , factorization(solver_control)
  {
    setup_system();
    assemble_system();
    start_from_history();
    output_results();
  }

  void
  MemoryEquation::setup_system()
  {
    const hereditas::MeshSettings &box = problem.mesh;
    GridGenerator::subdivided_hyper_rectangle(
      triangulation, {box.refined_cells(0), box.refined_cells(1)},
      {box.lower_corner[0], box.lower_corner[1]}, {box.upper_corner[0], box.upper_corner[1]});
    dof_handler.distribute_dofs(fe);
    owned = dof_handler.locally_owned_dofs();
    relevant = DoFTools::extract_locally_relevant_dofs(dof_handler);
    on_boundary = DoFTools::extract_boundary_dofs(dof_handler) & owned;

    TrilinosWrappers::SparsityPattern pattern(owned, owned, relevant, MPI_COMM_WORLD);
    DoFTools::make_sparsity_pattern(dof_handler, pattern);
    pattern.compress();
    mass_matrix.reinit(pattern);
    transport_matrix.reinit(pattern);
    system_matrix.reinit(pattern);
  }

  void
  MemoryEquation::assemble_system()
  {
    const hereditas::Coefficients &coefficients = problem.equation.coefficients;
    const double eps = coefficients.diffusion.at_time(0.), c = coefficients.reaction.at_time(0.);
    const Tensor<1, 2> k(
      {coefficients.velocity[0].at_time(0.), coefficients.velocity[1].at_time(0.)});

    // The flow crosses |k| / h cells in unit time, where h is their length along it. Elements of
    // degree p resolve h / p, and their second derivatives limit how much upwinding they bear.
    const double p = fe.degree;
    const double crossings =
      p * std::hypot(k[0] / problem.mesh.cell_width(0), k[1] / problem.mesh.cell_width(1));
    const double peclet = k * k / (2. * crossings * eps);
    if (problem.element.stabilization != hereditas::Stabilization::none && peclet > 1.)
      upwind = std::min(1. - 1. / peclet, 8. * peclet / (p * p)) / (2. * crossings) * k;

    FEValues<2> fe_values(fe, quadrature,
                          update_values | update_gradients | update_hessians | update_JxW_values);
    std::vector<types::global_dof_index> dof_indices(fe.n_dofs_per_cell());
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          fe_values.reinit(cell);
          FullMatrix<double> cell_m(fe.n_dofs_per_cell()), cell_s(fe.n_dofs_per_cell());
          for (const unsigned int q : fe_values.quadrature_point_indices())
            for (const unsigned int i : fe_values.dof_indices())
              {
                const double shift = upwind * fe_values.shape_grad(i, q);
                const double w = fe_values.shape_value(i, q) + shift;
                for (const unsigned int j : fe_values.dof_indices())
                  {
                    // The shifted part of w is not continuous, so it meets the diffusion without
                    // an integration by parts. For bilinear functions that Laplacian is zero.
                    const double phi = fe_values.shape_value(j, q);
                    const Tensor<1, 2> grad_phi = fe_values.shape_grad(j, q);
                    const double diffusion = grad_phi * fe_values.shape_grad(i, q) -
                                             trace(fe_values.shape_hessian(j, q)) * shift;
                    cell_m(i, j) += phi * w * fe_values.JxW(q);
                    cell_s(i, j) +=
                      (eps * diffusion + (k * grad_phi + c * phi) * w) * fe_values.JxW(q);
                  }
              }
          cell->get_dof_indices(dof_indices);
          mass_matrix.add(dof_indices, cell_m);
          transport_matrix.add(dof_indices, cell_s);
        }
    mass_matrix.compress(VectorOperation::add);
    transport_matrix.compress(VectorOperation::add);

    const hereditas::Point &lower = problem.mesh.lower_corner, &upper = problem.mesh.upper_corner;
    const hereditas::Separation parts = hereditas::separate(
      problem.equation.source, std::max({-lower[0], -lower[1], upper[0], upper[1]}));
    for (const auto &[g, f] : parts.products)
      source_products.emplace_back(g, assemble_load(f, 0.));
    source_remainder = parts.remainder;
  }

  // F_i = (f, w_i). A rank also adds to entries that its neighbours own, and compress() sends them.
  TrilinosVector
  MemoryEquation::assemble_load(const Expression &formula, const double time) const
  {
    FormulaFunction<2> function(formula);
    function.set_time(time);
    FEValues<2> fe_values(fe, quadrature,
                          update_values | update_gradients | update_quadrature_points |
                            update_JxW_values);
    std::vector<double> f(quadrature.size());
    std::vector<types::global_dof_index> dof_indices(fe.n_dofs_per_cell());
    TrilinosVector load(owned, MPI_COMM_WORLD);

    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          fe_values.reinit(cell);
          function.value_list(fe_values.get_quadrature_points(), f);
          Vector<double> cell_load(fe.n_dofs_per_cell());
          for (const unsigned int q : fe_values.quadrature_point_indices())
            for (const unsigned int i : fe_values.dof_indices())
              cell_load(i) += f[q] * fe_values.JxW(q) *
                              (fe_values.shape_value(i, q) + upwind * fe_values.shape_grad(i, q));
          cell->get_dof_indices(dof_indices);
          load.add(dof_indices, cell_load);
        }
    load.compress(VectorOperation::add);
    return load;
  }

  TrilinosVector
  MemoryEquation::interpolate(const Expression &formula, const double time) const
  {
    FormulaFunction<2> function(formula);
    function.set_time(time);
    TrilinosVector values(owned, MPI_COMM_WORLD);
    VectorTools::interpolate(dof_handler, function, values);
    return values;
  }

  // The history gives BDF3 its first levels, and the memory its values and slopes before t = 0. For
  // those we take intervals so short that their error does not show in the tables. The time 0
  // appears twice, since the solution need not leave it with the slope with which it arrived.
  void
  MemoryEquation::start_from_history()
  {
    const Expression &history = problem.equation.history;
    const Expression rate = history.derivative(hereditas::variables::t);
    const double step = problem.time.step.value_or(0.), window = memory.window.value_or(0.);
    const double n_intervals = window > 0. ? std::max(128., std::ceil(window / step)) : 0.;
    for (int back = static_cast<int>(n_intervals); back >= 0; --back)
      {
        const double t = back == 0 ? 0. : -window * back / n_intervals;
        past.push_back({t, interpolate(history, t), interpolate(rate, t)});
      }
    past.push_back(past.back());
    for (int back = 0; back < 4; ++back)
      recent.push_back({-step * back, interpolate(history, -step * back), {}});
  }

  // The polynomial through the trial level and the `order` levels before it has, at the time `at`,
  // the slope b_0 u + known. This returns b_0. The weights are slopes of Lagrange polynomials.
  double
  MemoryEquation::known_part_of_slope(const double at,
                                      const unsigned int order,
                                      TrilinosVector &known) const
  {
    std::vector<Point<1>> times{Point<1>(past.back().time - at)};
    for (unsigned int i = 0; i < order; ++i)
      times.emplace_back(recent[i].time - at);
    const auto weight = [&](const unsigned int i) {
      std::vector<double> value_and_slope(2);
      Polynomials::Polynomial<double>(times, i).value(0., value_and_slope);
      return value_and_slope[1];
    };
    known = 0.;
    for (unsigned int i = 0; i < order; ++i)
      known.add(weight(i + 1), recent[i].value);
    return weight(0);
  }

  // Hermite quadrature. On an interval of length h with the local time s from 0 to 1, the cubic is
  //
  //   (1 - 3 s^2 + 2 s^3) u_0 + h (s - 2 s^2 + s^3) u'_0 + (3 s^2 - 2 s^3) u_1 + h (s^3 - s^2)
  //   u'_1,
  //
  // so its integral against the kernel follows from the moments of 1, s, s^2 and s^3, which the
  // library computes, for singular kernels too. The result is the weights of u'_0, u_1 and u'_1 on
  // the newest interval, through which the unknown enters.
  std::array<double, 3>
  MemoryEquation::integrate_memory(TrilinosVector &integral) const
  {
    const double now = past.back().time, oldest = memory.window ? now - *memory.window : 0.;
    std::vector<std::size_t> ends;
    std::vector<hereditas::AgeInterval> ages;
    for (std::size_t i = 1; i < past.size(); ++i)
      if (const double start = std::max(past[i - 1].time, oldest); start < past[i].time)
        {
          ends.push_back(i);
          ages.push_back({now - past[i].time, past[i].time - start});
        }
    std::vector<hereditas::Moments> moments;
    kernel->moments(now, ages, 3, moments);

    std::array<double, 3> weights{};
    for (std::size_t n = 0; n < ends.size(); ++n)
      {
        // The window cuts its oldest interval, whose moments are then in sigma, s = a + b sigma.
        const Level &left = past[ends[n] - 1], &right = past[ends[n]];
        const double h = right.time - left.time, b = ages[n].length / h, a = 1. - b;
        const hereditas::Moments &m = moments[n];
        const double s1 = a * m[0] + b * m[1];
        const double s2 = a * a * m[0] + 2. * a * b * m[1] + b * b * m[2];
        const double s3 =
          a * a * a * m[0] + 3. * a * a * b * m[1] + 3. * a * b * b * m[2] + b * b * b * m[3];

        weights = {h * (s1 - 2. * s2 + s3), 3. * s2 - 2. * s3, h * (s3 - s2)};
        integral.add(m[0] - weights[1], left.value, weights[0], left.slope);
        integral.add(weights[1], right.value, weights[2], right.slope);
      }
    return weights;
  }

  // The trial level first holds only what is known of its value and slope. Then the sums over the
  // past give the known vectors r and I, and the shares of the unknown are added after the solve.
  void
  MemoryEquation::attempt(const double end, const unsigned int order)
  {
    const TrilinosVector zero(owned, MPI_COMM_WORLD);
    Level &previous = past.back(), &trial = past.emplace_back(Level{end, zero, zero});
    const double b_0 = known_part_of_slope(end, order, trial.slope);
    const double b_start = time() == 0. ? known_part_of_slope(0., order, previous.slope) : 0.;

    TrilinosVector known = zero;
    const auto [start_slope, end_value, end_slope] = integrate_memory(known);
    const double gamma = start_slope * b_start + end_value + end_slope * b_0;

    // A parameter file has the memory on the left-hand side, with a coefficient of its own.
    const double sign = -memory.coefficients.reaction.at_time(0.);
    known.sadd(sign, -1., trial.slope);
    TrilinosVector right_hand_side = zero;
    mass_matrix.vmult(right_hand_side, known);

    // A source may jump just where a step ends. The step belongs to the times before the jump.
    const double inside = end * (1. - 1e-14);
    for (const auto &[g, load] : source_products)
      right_hand_side.add(g.at_time(inside), load);
    if (!source_remainder.is_zero())
      right_hand_side += assemble_load(source_remainder, inside);

    FormulaFunction<2> boundary_function(problem.boundary[0].value);
    boundary_function.set_time(inside);
    std::map<types::global_dof_index, double> boundary_values;
    VectorTools::interpolate_boundary_values(dof_handler, 0, boundary_function, boundary_values);
    for (const types::global_dof_index i : on_boundary)
      right_hand_side[i] = boundary_values.at(i);
    right_hand_side.compress(VectorOperation::insert);

    solve_time_step(b_0 - sign * gamma, right_hand_side);
    trial.slope.add(b_0, trial.value);
    previous.slope.add(b_start, trial.value);
  }

  // The rows on the boundary just say u = g. A factorisation costs thirty solves, so we keep it
  // while the factor of M changes by less than 1%, and correct for the rest by iteration. Each pass
  // then gains two digits.
  void
  MemoryEquation::solve_time_step(const double mass_factor, const TrilinosVector &right_hand_side)
  {
    if (std::abs(mass_factor - factorized_mass_factor) >= 0.01 * std::abs(mass_factor))
      {
        system_matrix.copy_from(transport_matrix);
        system_matrix.add(mass_factor, mass_matrix);
        for (const types::global_dof_index i : on_boundary)
          {
            system_matrix.clear_row(i);
            system_matrix.set(i, i, 1.);
          }
        system_matrix.compress(VectorOperation::insert);
        factorization.initialize(system_matrix);
        factorized_mass_factor = mass_factor;
      }

    TrilinosVector &solution = past.back().value;
    TrilinosVector residual = right_hand_side, correction = solution;
    for (unsigned int pass = 0; pass < 20; ++pass)
      {
        factorization.solve(correction, residual);
        solution += correction;
        const double staleness = std::abs(1. - factorized_mass_factor / mass_factor);
        if (staleness * correction.l2_norm() <= 1e-13 * solution.l2_norm())
          return;

        // All that the solve has missed is the change of the matrix, applied to the correction.
        mass_matrix.vmult(residual, correction);
        residual *= factorized_mass_factor - mass_factor;
        for (const types::global_dof_index i : on_boundary)
          residual[i] = 0.;
        residual.compress(VectorOperation::insert);
      }
    throw hereditas::RunError("the step from t = " + rounded_text(time()) + " cannot be solved");
  }

  // The cubic through the last four levels predicts the new one to O(dt^4), as BDF3 computes it.
  Trajectory::TrialNorms
  MemoryEquation::trial_norms() const
  {
    std::vector<Point<1>> times;
    for (const Level &level : recent)
      times.emplace_back(level.time - past.back().time);
    TrilinosVector guess(owned, MPI_COMM_WORLD);
    for (unsigned int i = 0; i < recent.size(); ++i)
      guess.add(Polynomials::Polynomial<double>(times, i).value(0.), recent[i].value);
    const double norm_of_guess = l2_distance(guess, 0.);
    guess -= past.back().value;
    return {l2_distance(past.back().value, 0.), norm_of_guess, l2_distance(guess, 0.)};
  }

  void
  MemoryEquation::accept()
  {
    recent.pop_back();
    recent.push_front(past.back());
    while (memory.window && past[1].time <= time() - *memory.window)
      past.pop_front();
    output_results();
  }

  void
  MemoryEquation::reject()
  {
    past.pop_back();
  }

  // On its cells a rank also needs entries that others own, and a ghosted copy fetches them.
  double
  MemoryEquation::l2_distance(const TrilinosVector &vector, const Expression &formula) const
  {
    TrilinosVector ghosted(owned, relevant, MPI_COMM_WORLD);
    ghosted = vector;
    FormulaFunction<2> function(formula);
    function.set_time(time());
    Vector<double> on_cells;
    VectorTools::integrate_difference(dof_handler, ghosted, function, on_cells, quadrature,
                                      VectorTools::L2_norm);
    return VectorTools::compute_global_error(triangulation, on_cells, VectorTools::L2_norm);
  }

  void
  MemoryEquation::output_results() const
  {
    if (output == nullptr || !output->frame_is_due(time()))
      return;
    TrilinosVector ghosted(owned, relevant, MPI_COMM_WORLD);
    ghosted = recent.front().value;
    DataOut<2> data_out;
    data_out.attach_dof_handler(dof_handler);
    data_out.add_data_vector(ghosted, "u");
    data_out.build_patches(fe.degree);
    data_out.write_vtu_in_parallel(output->path(output->add_frame(time())), MPI_COMM_WORLD);
  }

  // The time loops
  // --------------
  // They follow the error through the whole run, because at the end time that of a kink has long
  // diffused away.
  struct Record
  {
    void
    add_step(const double end, const double error)
    {
      add_point(sizes, end, end - (sizes.x.empty() ? 0. : sizes.x.back()));
      add_point(errors, end, error);
      peak_error = std::max(peak_error, error);
    }

    Plot::Curve sizes, errors;
    double peak_error = 0.;
    std::uint64_t n_rejected = 0;
  };

  // The step that would overshoot the end, or leave only round-off of the run, ends there.
  double
  end_of_step(const double start, const double step, const Problem &problem)
  {
    return start + step * (1. + 1e-9) < problem.time.end_time ? start + step :
                                                                problem.time.end_time;
  }

  Record
  run_with_equal_steps(MemoryEquation &&method, const Problem &problem)
  {
    const double step = problem.time.step.value_or(0.);
    Record record;
    for (unsigned int n = 0; method.time() < problem.time.end_time; ++n)
      {
        method.attempt(end_of_step(n * step, step, problem), 3);
        method.accept();
        record.add_step(method.time(),
                        method.l2_error(problem.equation.exact_solution.value_or(0.)));
      }
    return record;
  }

  // The paper's controller. With eta the distance of the new level from its extrapolation, and
  // E = Rtol |u| + Atol, it multiplies the step by (E / eta)^(1/4), within limits. It never repeats
  // a step, so it learns of a kink only after crossing it. Our variant `rejects` where eta > E.
  template <typename Method>
  Record
  run_with_adaptive_steps(Method &&method, const Parameters &parameters, const bool rejects)
  {
    const ParameterHandler &prm = parameters.prm;
    const double smallest = prm.get_double({"Controller"}, "Smallest factor");
    const double largest = prm.get_double({"Controller"}, "Largest factor");
    const double safety = rejects ? prm.get_double({"Controller"}, "Safety factor") : 1.;
    const Problem &problem = parameters.problem;
    const hereditas::TimeSettings &settings = problem.time;

    Record record;
    for (double step = settings.step.value_or(0.); method.time() < settings.end_time;)
      {
        const double now = method.time();
        // Steps this short are within a thousand units of round-off of the time.
        if (!(step > 1e-13 * std::max(now, settings.step.value_or(0.))))
          throw hereditas::RunError("the tolerance cannot be met at t = " + rounded_text(now));
        const double end =
          end_of_step(now, std::min(step, settings.maximum_step.value_or(step)), problem);
        method.attempt(end, 3);

        const auto [solution, guess, eta] = method.trial_norms();
        const double allowed =
          settings.relative_tolerance * std::max(solution, guess) + settings.absolute_tolerance;
        const double factor = eta > 0. ? safety * std::pow(allowed / eta, 0.25) : largest;
        step = (end - now) * std::clamp(factor, smallest, largest);
        if (rejects && eta > allowed)
          {
            method.reject();
            ++record.n_rejected;
            continue;
          }
        method.accept();
        record.add_step(end, method.l2_error(problem.equation.exact_solution.value_or(0.)));
      }
    return record;
  }

  // A Trajectory is the solver inside `hereditas`, with its own control of the steps. It is the
  // competitor below, and it stands in where a file goes beyond the paper's method.
  Record
  run_general_solver(const Problem &problem)
  {
    Record record;
    Trajectory general(problem);
    while (!general.finished())
      {
        general.advance();
        record.add_step(general.time(),
                        general.l2_error(problem.equation.exact_solution.value_or(0.)));
      }
    record.n_rejected = general.n_rejected();
    return record;
  }

  bool
  is_covered(Tutorial &tutorial, const Problem &problem)
  {
    const std::vector<hereditas::MemoryTerm> &memories = problem.equation.memories;
    const auto only_reacts = [](const hereditas::Coefficients &term) {
      return term.diffusion.is_zero() && term.velocity[0].is_zero() && term.velocity[1].is_zero();
    };
    return tutorial.covers(
      problem,
      {Trait::memory, Trait::velocity_or_reaction, Trait::boundary_values, Trait::switching_data,
       Trait::upwinding},
      {{problem.dimension != 2, "dimensions other than 2"},
       {problem.element.family != hereditas::Family::lagrange ||
          problem.element.stabilization == hereditas::Stabilization::supg,
        "other elements or test functions"},
       {memories.size() != 1 || !only_reacts(memories[0].coefficients), "other memory terms"},
       {problem.time.order != 3U || problem.time.start != hereditas::Start::history ||
          problem.time.track_breakpoints,
        "other orders, a start without the history, or restarts at breakpoints"}});
  }

  Record
  solve_with_fixed_step(Tutorial &tutorial, const Problem &problem)
  {
    return is_covered(tutorial, problem) ? run_with_equal_steps(MemoryEquation(problem), problem) :
                                           run_general_solver(problem);
  }

  // The order in time
  // -----------------
  // Halving the step divides the error of a smooth solution by 8, until the error in space shows.
  // Across a kink no polynomial fits the solution, and the order falls below 1.
  Plot
  refine_step(Tutorial &tutorial, const Problem &given)
  {
    PrintedTable table("The largest L2 error over all steps",
                       {"1/dt", "error", "quotient", "order"});
    Plot plot{"BDF3 with fixed steps", {"t"}, {"L2 error", true}, {}};
    ObservedOrder order;
    double previous = 0.;

    for (unsigned int level = 0; level < given.study.levels; ++level)
      {
        const double step = given.time.step.value_or(0.) / std::exp2(level);
        const Parameters parameters(tutorial, {"Time/Step = " + exact_text(step)});
        Record record = solve_with_fixed_step(tutorial, parameters.problem);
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
  sweep_peclet_number(Tutorial &tutorial)
  {
    PrintedTable table("The same with dt = 1/32 and the diffusion 1/Pe",
                       {"Pe", "upwinding", "error"});
    for (const std::string peclet : {"1", "10", "100", "1000", "10000"})
      {
        const Parameters parameters(tutorial,
                                    {"Equation/Diffusion = 1/" + peclet,
                                     "Equation/Source = manufactured", "Time/Step = 1/32"});
        table.add_row({peclet, traits_of(parameters.problem).count(Trait::upwinding) ? "yes" : "no",
                       scientific(solve_with_fixed_step(tutorial, parameters.problem).peak_error)});
      }
    table.print(tutorial.log);
  }

  // Step control
  // ------------
  // The paper's controller takes its first levels from the history, 1/64 apart.
  Entries
  start_of_the_paper(const Problem &given)
  {
    const double first_step = std::min(1. / 64., given.time.maximum_step.value_or(1.));
    return {"Time/Order = 3", "Time/Start = history", "Time/Track breakpoints = false",
            "Time/Step = " + exact_text(first_step)};
  }

  // The default controller rejects steps and varies the order. It also finds the kink in the
  // formulas beforehand, lands on it and starts afresh. The last row takes that knowledge away.
  std::vector<Plot>
  compare_controllers(Tutorial &tutorial, const Problem &given)
  {
    PrintedTable table("Step controllers at the tolerances of the file",
                       {"controller", "steps", "rejected", "mean dt", "largest L2 error"});
    const auto tabulate = [&](const std::string &name, const Record &record) {
      const std::size_t n_steps = record.sizes.x.size();
      table.add_row({name, std::to_string(n_steps), std::to_string(record.n_rejected),
                     fixed(given.time.end_time / n_steps, 4), scientific(record.peak_error)});
    };

    const Parameters paper(tutorial, start_of_the_paper(given));
    const auto as_in_the_paper = [&](const bool rejects) {
      return is_covered(tutorial, paper.problem) ?
               run_with_adaptive_steps(MemoryEquation(paper.problem), paper, rejects) :
               run_with_adaptive_steps(Trajectory(paper.problem), paper, rejects);
    };
    std::vector<std::pair<std::string, Record>> runs{{"paper", as_in_the_paper(false)},
                                                     {"paper, rejecting", as_in_the_paper(true)},
                                                     {"default", run_general_solver(given)}};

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
             run_general_solver(Parameters(tutorial, {"Time/Track breakpoints = false"}).problem));
    table.print(tutorial.log);
    return {sizes, errors};
  }

  void
  run(Tutorial &tutorial)
  {
    Tutorial::start_mpi();
    const Problem given = Parameters(tutorial).problem;
    tutorial.require(given.time.scheme == hereditas::Scheme::bdf, "Time/Scheme", "bdf");
    tutorial.require(given.equation.order == 1., "Equation/Time derivative order", "the order 1");
    tutorial.require(given.equation.exact_solution.has_value(), "Equation/Exact solution",
                     "an exact solution to measure errors against");

    if (given.time.step)
      {
        const Plot errors = refine_step(tutorial, given);
        sweep_peclet_number(tutorial);
        tutorial.write_plot("step-3.svg", {errors});
      }
    else
      tutorial.write_plot("step-3-adaptive.svg", compare_controllers(tutorial, given));

    // ParaView gets the file's fixed steps, or those of the rejecting controller.
    const Parameters shown(tutorial, given.time.step ? Entries() : start_of_the_paper(given));
    if (!is_covered(tutorial, shown.problem))
      tutorial.write_general_solution();
    else if (given.time.step)
      run_with_equal_steps(MemoryEquation(given, &tutorial), given);
    else
      run_with_adaptive_steps(MemoryEquation(shown.problem, &tutorial), shown, true);
  }
} // namespace Step3

int
main(int argc, char **argv)
{
  return hereditas::tutorial::Tutorial::main("step-3", argc, argv, Step3::run);
}
