#include <hereditas/algebra/mpi.h>
#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/base/timing.h>
#include <hereditas/time/integrator.h>
#include <hereditas/time/resolution.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    /** Corrections below this share of the solution are round-off. */
    constexpr double noise = 2e-15;

    /** Squares, and so norms, overflow soon after this. */
    constexpr double overflow = 1e140;
  } // namespace

  Instant
  Integrator::begin_step(const double end,
                         const unsigned int order,
                         const unsigned int n_levels,
                         const Accuracy &accuracy)
  {
    if (solver.needs_review(accuracy))
      solver.review(collect(), history_tolerance(settings));
    if (theta < 1.)
      compute_explicit_part({present, present, present + resolution::inset(present)});

    const Instant instant{present, end, end - resolution::inset(end)};
    const Combination prediction = levels.extrapolate(end, 0, n_levels);
    trial = &levels.append(end, settings.scheme == Scheme::bdf ? order : 1);
    prediction.evaluate(*trial);
    solver.subspace.set_fixed(system.fixed_values(instant.inside), *trial);
    return instant;
  }

  std::optional<std::string>
  Integrator::attempt(const double end, const unsigned int order, const Accuracy &wanted)
  {
    const Accuracy accuracy{std::max(wanted.absolute, noise * accepted_norm), wanted.relative};
    const Instant instant = begin_step(end, order, std::min(order + 1, n_smooth), wanted);
    const LinearPart linear = linear_part(instant);
    std::optional<std::string> failure = nonlinearity && theta > 0. ?
                                           iterate(instant, linear, accuracy) :
                                           correct(instant, linear, accuracy);
    if (!failure && outgrows_step())
      failure = "the solution grows by more than its own size within the step";
    return finish_step(instant, failure);
  }

  std::optional<std::string>
  Integrator::attempt_leap(const double end, const Accuracy &wanted)
  {
    if (!nonlinearity || theta < 1.)
      return "the equations of the step are linear or explicit";
    const Accuracy accuracy{std::max(wanted.absolute, noise * accepted_norm), wanted.relative};
    const Instant instant = begin_step(end, 1, 1, wanted);

    // No iterate moves by more than a share of the way so far, lest it pass a stable solution.
    // The iterations still span 100 decades.
    constexpr double stride = 0.3;
    constexpr unsigned int max_iterations = 1000;
    double previous = 0., way = 0.;
    for (unsigned int iteration = 0; iteration < max_iterations; ++iteration)
      {
        if (solver.needs_review(wanted))
          solver.review(collect(), history_tolerance(settings));
        const LinearPart linear = linear_part(instant);
        nonlinearity->begin(instant.inside, end - present, source_arguments(1.), accuracy.absolute);
        nonlinearity->repel_from_unstable(slope.weight + reaction, slope.weight);
        const Accuracy of_iteration{0., 1e-3};
        if (std::optional<std::string> failure = correct_nonlinear(instant, linear, of_iteration))
          return finish_step(instant, failure);

        const double size = stored_sizes({Combination(correction)}).front();
        if (iteration == 0)
          way = accepted_norm > 0. ? std::min(size, stride * accepted_norm) : 1e-3 * size;
        const double move = std::min(size, stride * way);
        if (move < size)
          add(*trial, move / size - 1., correction);
        way += move;
        if (size <= noise * accepted_norm ||
            (size < previous && size * size / (previous - size) <= accuracy.bound(way)))
          {
            nonlinearity->abandon();
            return finish_step(instant, std::nullopt);
          }
        previous = size;
      }
    return finish_step(instant, "Newton's method does not converge");
  }

  std::optional<std::string>
  Integrator::finish_step(const Instant &end, std::optional<std::string> failure)
  {
    if (!failure)
      norm = solver.subspace.norms({Combination(newest())}).front();
    if (!failure && !std::isfinite(norm))
      failure = "the solution is no longer finite";
    if (!failure && domain.has_poles() && theta > 0.)
      {
        Vector before(space.layout().n_owned());
        solver.subspace.expand(Combination(levels.level(1).values)).evaluate(before);
        failure = domain.crossed_pole(end.inside, fields(), before);
      }
    if (!failure && domain.has_roots())
      failure = domain.negative_radicand(end.inside, fields());
    if (failure && nonlinearity)
      nonlinearity->abandon();
    if (failure)
      reject();
    return failure;
  }

  bool
  Integrator::outgrows_step()
  {
    const double growth = reaction_growth + (nonlinearity ? nonlinearity->growth() : 0.);
    if (theta * growth < slope.weight)
      return false;
    Combination change(newest());
    change.add(-1., levels.level(1).values);
    if (stored_sizes({change}).front() <= 10. * noise * accepted_norm)
      return false;
    // Operators that vary in time are new in each step.
    const SparseMatrix *jacobian = nonlinearity ? nonlinearity->matrix() : nullptr;
    if (!system.operators_are_steady())
      growth_check = {};
    return !growth_check.is_positive(solver.full, step_matrix, mass, slope.weight,
                                     jacobian != nullptr ? jacobian->revision : 0);
  }

  double
  Integrator::round_off(const double negligible)
  {
    const Vector diagonal = step_matrix.diagonal(), of_mass = mass.diagonal();
    double stiffness = 0.;
    for (std::size_t i = 0; i < diagonal.size(); ++i)
      stiffness = std::max(stiffness, std::abs(diagonal[i] / (slope.weight * of_mass[i])));
    if (resolution::epsilon * mpi::max(stiffness) * norm <= negligible)
      return 0.;

    // These two products differ by round-off alone, as the residual of a step does from the truth.
    constexpr double factor = 0.7;
    Vector u = solution(), product, scaled, error;
    step_matrix.multiply(u, product);
    scale(u, factor);
    step_matrix.multiply(u, scaled);
    add(scaled, -factor, product);
    return solver.full.solve(step_matrix, scaled, {0., 0.1}, error) ?
             sizes({Combination(error)}).front() :
             0.;
  }

  Fields
  Integrator::fields() const
  {
    std::vector<Combination> sums{solver.subspace.expand(Combination(newest()))};
    for (const Reading &reading : readings)
      sums.push_back(solver.subspace.expand(reading.value));
    Fields result;
    for (const Vector *values : evaluate(sums, space.layout().n_owned(), whole_fields))
      result.emplace_back(variables::u + result.size(), values);
    return result;
  }

  void
  Integrator::read(Term &term, const Instant &instant, Reading &reading)
  {
    const Stopwatch stopwatch(Activity::history);
    reading.value = term.value(instant);
    // At the start of a step the newest level is known like the others.
    reading.weight = instant.time > present ? reading.value.weight_of(newest()) : 0.;
    if (reading.value.entries().size() <= 2 * max_order + 2)
      return;
    if (reading.weight != 0.)
      reading.value.substitute(newest(), {});
    reading.known.resize(newest().size());
    reading.value.evaluate(reading.known);
    reading.value = Combination(reading.known);
    reading.value.add(reading.weight, newest());
  }

  void
  Integrator::read_past(const Instant &instant)
  {
    for (std::size_t i = 0; i < terms.size(); ++i)
      read(*terms[i], instant, readings[i]);
  }

  std::vector<Nonlinearity::Argument>
  Integrator::source_arguments(const double weight_of_newest) const
  {
    std::vector<Nonlinearity::Argument> arguments;
    if (system.nonlinear_source.depends_on(variables::u))
      arguments.push_back({variables::u, Combination(newest()), weight_of_newest});
    for (Variable i = 0; i < terms.size(); ++i)
      if (system.nonlinear_source.depends_on(variables::first_past + i))
        arguments.push_back({variables::first_past + i, readings[i].value, readings[i].weight});
    return arguments;
  }

  void
  Integrator::add_operators(const double factor, const double time, ProductSum &products) const
  {
    products.add(factor, system.instantaneous.at(time), Combination(newest()));
    for (std::size_t i = 0; i < terms.size(); ++i)
      products.add(factor, system.past[i].at(time), readings[i].value);
  }

  void
  Integrator::compute_explicit_part(const Instant &start)
  {
    read_past(start);
    ProductSum products;
    add_operators(-1., start.inside, products);
    Combination loads;
    if (settings.source_rule == SourceRule::mean)
      loads = system.load(start.inside);
    if (nonlinearity)
      loads.add(1., nonlinearity->explicit_load(start.inside, source_arguments(0.)));
    explicit_part = solver.evaluate(loads, products);
  }

  Integrator::LinearPart
  Integrator::linear_part(const Instant &end)
  {
    const double weighted_time = theta * end.inside + (1. - theta) * present;
    mass = system.mass.at(weighted_time);
    read(*derivative, end, slope);
    LinearPart linear;
    linear.matrix.add(slope.weight, mass);
    if (theta < 1.)
      linear.loads.add(1. - theta, explicit_part);
    if (theta == 0.)
      return linear;
    read_past(end);
    linear.matrix.add(theta, system.instantaneous.at(end.inside));
    for (std::size_t i = 0; i < terms.size(); ++i)
      linear.matrix.add(theta * readings[i].weight, system.past[i].at(end.inside));
    const bool midpoint = settings.source_rule == SourceRule::midpoint;
    linear.loads.add(midpoint ? 1. : theta, system.load(midpoint ? weighted_time : end.inside));
    return linear;
  }

  std::optional<std::string>
  Integrator::correct(const Instant &end, const LinearPart &equations, const Accuracy &accuracy)
  {
    step_matrix = equations.matrix;
    ProductSum products;
    products.add(-1., mass, slope.value);
    if (theta > 0.)
      add_operators(-theta, end.inside, products);
    if (!solver.solve(equations.matrix, equations.loads, products, accuracy, correction))
      return solver.failure();
    add(*trial, 1., correction);
    return std::nullopt;
  }

  std::optional<std::string>
  Integrator::correct_nonlinear(const Instant &end, LinearPart equations, const Accuracy &accuracy)
  {
    try
      {
        equations.loads.add(theta, nonlinearity.value().load());
        equations.matrix.add(theta, nonlinearity.value().jacobian());
      }
    catch (const FormulaError &error)
      {
        // An iterate may stray to where the source is undefined; a shorter step may not.
        return error.what();
      }
    return correct(end, equations, accuracy);
  }

  std::optional<std::string>
  Integrator::iterate(const Instant &end, const LinearPart &linear, const Accuracy &accuracy)
  {
    Nonlinearity &newton = nonlinearity.value();
    newton.begin(end.inside, end.time - present, source_arguments(1.),
                 std::max(accuracy.absolute, accuracy.relative * 1e-2 * accepted_norm));
    for (double allowed = -1.;;)
      {
        if (std::optional<std::string> failure = correct_nonlinear(end, linear, accuracy))
          return failure;

        const double size = stored_sizes({Combination(correction)}).front();
        if (allowed < 0.)
          allowed = accuracy.bound(size);
        const Nonlinearity::Verdict verdict = newton.judge(size, allowed);
        if (verdict == Nonlinearity::Verdict::converged)
          return std::nullopt;
        if (verdict == Nonlinearity::Verdict::failed)
          return "Newton's method does not converge";
      }
  }

  void
  Integrator::accept()
  {
    domain.accept();
    const Stopwatch stopwatch(Activity::history);
    present = levels.level(0).time;
    if (norm > overflow)
      throw RunError("the solution overflows at t = " + rounded_text(present) +
                     ": it blows up, or the scheme is unstable");
    accepted_norm = norm;
    n_smooth = std::min(n_smooth + 1, max_order + 1);

    double oldest = derivative->oldest_needed(present);
    for (const std::unique_ptr<Term> &term : terms)
      {
        term->accept();
        oldest = std::min(oldest, term->oldest_needed(present));
      }
    levels.forget_before(oldest);
  }

  void
  Integrator::reject()
  {
    levels.remove_newest();
    norm = accepted_norm;
  }

  void
  Integrator::step(const double end, const unsigned int order)
  {
    if (const std::optional<std::string> failure = attempt(end, order))
      throw RunError("the step from t = " + rounded_text(present) + " failed: " + *failure);
    accept();
  }

  std::optional<Vector>
  Integrator::boundary_jump()
  {
    Vector jump = solution();
    scatter(system.fixed_values(present + resolution::inset(present)), solver.subspace.fixed, jump);
    add(jump, -1., solution());
    if (space.layout().norm(jump) <= 1e-12 * norm + 1e-3 * data_tolerance)
      return std::nullopt;
    return jump;
  }

  void
  Integrator::cut(const unsigned int n_levels)
  {
    n_smooth = std::min(n_smooth, n_levels);
    if (nonlinearity && n_levels == 1)
      nonlinearity->distrust();
    std::optional<Vector> jump = n_levels == 1 ? boundary_jump() : std::nullopt;
    if (!jump)
      return;
    // In no time the equation lets nothing flow, so the jump is orthogonal to the test functions.
    mass = system.mass.at(present);
    Vector flux;
    mass.multiply(*jump, flux);
    if (!solver.full.solve(mass, flux, {0., 1e-12}, correction))
      throw RunError("the mass matrix cannot be inverted at t = " + rounded_text(present));
    add(*jump, -1., correction);
    add(*jump, 1., solution());
    accepted_norm = norm = space.layout().norm(*jump);
    levels.append(present, 0) = solver.subspace.store(std::move(*jump));
  }

  std::vector<double>
  Integrator::prediction_errors(const unsigned int degree) const
  {
    std::vector<Combination> differences(degree + 1, Combination(newest()));
    for (unsigned int j = 0; j <= degree; ++j)
      differences[j].add(-1., levels.extrapolate(levels.level(0).time, 1, j + 1));
    return stored_sizes(differences);
  }

  bool
  Integrator::coefficients_are_noisy() const
  {
    return space.settings.family == Family::b_spline &&
           space.settings.degree * space.grid.dimension >= 12;
  }

  std::vector<double>
  Integrator::stored_sizes(const std::vector<Combination> &differences) const
  {
    if (!coefficients_are_noisy())
      return solver.subspace.norms(differences);
    std::vector<Combination> whole(differences.size());
    std::transform(differences.begin(), differences.end(), whole.begin(),
                   [this](const Combination &sum) { return solver.subspace.expand(sum); });
    return sizes(whole);
  }

  std::vector<double>
  Integrator::sizes(const std::vector<Combination> &differences) const
  {
    if (!coefficients_are_noisy())
      return space.layout().norms(differences);
    Vector v(space.layout().n_owned(), 1.), weighted;
    const auto square = [&] {
      mass.multiply(v, weighted);
      return std::abs(dot(v, weighted));
    };
    const double volume = square();
    std::vector<double> result(differences.size());
    for (std::size_t j = 0; j < differences.size(); ++j)
      {
        differences[j].evaluate(v);
        result[j] = std::sqrt(square() / volume);
      }
    return result;
  }

  const Vector &
  Integrator::solution() const
  {
    return *evaluate({solver.subspace.expand(Combination(newest()))}, space.layout().n_owned(),
                     whole_solution)
              .front();
  }

  Combination
  Integrator::solution_at(const double time) const
  {
    return solver.subspace.expand(levels.value(time));
  }

  double
  Integrator::soaring_share() const
  {
    if (levels.pieces().empty() || present == 0. || norm == 0.)
      return 0.;
    const double previous = solver.subspace.norms({Combination(levels.level(1).values)}).front();
    const double share = 1. - previous / norm;
    // Soaring is growth on a time scale far below the time so far.
    return share * present > 100. * (present - levels.level(1).time) ? share : 0.;
  }

  std::size_t
  Integrator::stored_vectors() const
  {
    std::size_t count = levels.stored_vectors() + derivative->stored_vectors();
    for (const std::unique_ptr<Term> &term : terms)
      count += term->stored_vectors();
    return count;
  }

  std::vector<Vector *>
  Integrator::collect()
  {
    std::vector<Vector *> stored;
    levels.collect(stored);
    derivative->collect(stored);
    for (const std::unique_ptr<Term> &term : terms)
      term->collect(stored);
    if (const std::shared_ptr<Prehistory> alive = prehistory.lock())
      for (Vector &vector : alive->vectors)
        stored.push_back(&vector);
    return stored;
  }
} // namespace hereditas
