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

  std::optional<std::string>
  Integrator::attempt(const double end, const unsigned int order, const Accuracy &accuracy)
  {
    if (theta < 1.)
      compute_explicit_part({present, present, present + resolution::inset(present)});

    const Instant instant{present, end, end - resolution::inset(end)};
    const Combination prediction = levels.extrapolate(end, 0, std::min(order + 1, n_smooth));
    Vector &u = levels.append(end, settings.scheme == Scheme::bdf ? order : 1);
    prediction.evaluate(u);
    system.impose_boundary_values(instant.inside, u);

    std::optional<std::string> failure =
      correct(instant, u, {std::max(accuracy.absolute, noise * accepted_norm), accuracy.relative});
    if (!failure)
      norm = space.layout().norm(u);
    if (!failure && !std::isfinite(norm))
      failure = "the solution is no longer finite";
    if (failure && nonlinearity)
      nonlinearity->abandon();
    if (failure)
      reject();
    return failure;
  }

  void
  Integrator::read(Term &term, const Instant &instant, const bool in_any_case, Reading &reading)
  {
    const Stopwatch stopwatch(Activity::history);
    reading.value = term.value(instant);
    // At the start of a step the newest level is known like the others.
    reading.weight = instant.time > present ? reading.value.weight_of(solution()) : 0.;
    if (!in_any_case && reading.value.entries().size() <= 2 * max_order + 2)
      return;
    if (reading.weight != 0.)
      reading.value.substitute(solution(), {});
    reading.known.resize(solution().size());
    reading.value.evaluate(reading.known);
    reading.value = Combination(reading.known);
    reading.value.add(reading.weight, solution());
  }

  void
  Integrator::read_past(const Instant &instant)
  {
    for (std::size_t i = 0; i < terms.size(); ++i)
      read(*terms[i], instant, nonlinearity && nonlinearity->reads(variables::first_past + i),
           readings[i]);
  }

  void
  Integrator::add_operators(const double factor, const double time, const Vector &u)
  {
    products.add(factor, system.instantaneous.at(time), Combination(u));
    for (std::size_t i = 0; i < terms.size(); ++i)
      products.add(factor, system.past[i].at(time), readings[i].value);
  }

  void
  Integrator::compute_explicit_part(const Instant &start)
  {
    read_past(start);
    add_operators(-1., start.inside, solution());
    products.evaluate(space.layout(), applied);
    Combination sum(applied);
    if (settings.source_rule == SourceRule::mean)
      sum.add(1., system.load(start.inside));
    if (nonlinearity)
      {
        Fields known{{variables::u, &solution()}};
        for (std::size_t i = 0; i < terms.size(); ++i)
          if (nonlinearity->reads(variables::first_past + i))
            known.emplace_back(variables::first_past + i, &readings[i].known);
        sum.add(1., nonlinearity->explicit_load(start.inside, known));
      }
    explicit_part.resize(applied.size());
    sum.evaluate(explicit_part);
  }

  std::optional<std::string>
  Integrator::correct(const Instant &end, Vector &u, const Accuracy &accuracy)
  {
    const double weighted_time = theta * end.inside + (1. - theta) * present;
    mass = system.mass.at(weighted_time);
    read(*derivative, end, false, slope);
    MatrixSum linear;
    linear.add(slope.weight, mass);
    Combination given;
    if (theta < 1.)
      given.add(1. - theta, explicit_part);
    if (theta > 0.)
      {
        read_past(end);
        linear.add(theta, system.instantaneous.at(end.inside));
        for (std::size_t i = 0; i < terms.size(); ++i)
          linear.add(theta * readings[i].weight, system.past[i].at(end.inside));
        const bool midpoint = settings.source_rule == SourceRule::midpoint;
        given.add(midpoint ? 1. : theta, system.load(midpoint ? weighted_time : end.inside));
      }

    Nonlinearity *const newton = nonlinearity && theta > 0. ? &*nonlinearity : nullptr;
    if (newton != nullptr)
      {
        std::vector<Nonlinearity::Argument> arguments;
        if (newton->reads(variables::u))
          arguments.push_back({variables::u, nullptr, 1.});
        for (Variable i = 0; i < terms.size(); ++i)
          if (newton->reads(variables::first_past + i))
            arguments.push_back(
              {variables::first_past + i, &readings[i].known, readings[i].weight});
        newton->begin(end.inside, end.time - present, std::move(arguments));
      }

    const Stopwatch stopwatch(Activity::residuals);
    residual.resize(u.size());
    for (double allowed = -1.;;)
      {
        products.add(-1., mass, slope.value);
        if (theta > 0.)
          add_operators(-theta, end.inside, u);
        products.evaluate(space.layout(), applied);
        Combination sum = given;
        sum.add(1., applied);
        MatrixSum matrix = linear;
        if (newton != nullptr)
          try
            {
              sum.add(theta, newton->load(u));
              matrix.add(theta, newton->jacobian());
            }
          catch (const FormulaError &error)
            {
              // An iterate may stray to where the source is undefined; a shorter step may not.
              return error.what();
            }
        sum.evaluate(residual);

        if (!solver.solve(matrix, residual, accuracy, u, correction))
          return "the linear system is singular, or its solver does not converge";
        add(u, 1., correction);
        if (newton == nullptr)
          return std::nullopt;
        const double size = sizes({Combination(correction)}).front();
        if (allowed < 0.)
          allowed = accuracy.bound(size);
        if (const auto verdict = newton->judge(size, allowed);
            verdict != Nonlinearity::Verdict::continues)
          return verdict == Nonlinearity::Verdict::converged ?
                   std::nullopt :
                   std::optional<std::string>("Newton's method does not converge");
      }
  }

  void
  Integrator::accept()
  {
    const Stopwatch stopwatch(Activity::history);
    present = levels.level(0).time;
    if (norm > overflow)
      throw RunError("the solution overflows at t = " + rounded_text(present) +
                     ": it blows up, or the scheme is unstable");
    accepted_norm = norm;
    n_smooth = std::min(n_smooth + 1, max_order + 1);
    prehistory.reset();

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
    system.impose_boundary_values(present + resolution::inset(present), jump);
    add(jump, -1., solution());
    if (space.layout().norm(jump) <= 1e-12 * norm + 1e-3 * settings.absolute_tolerance)
      return std::nullopt;
    return jump;
  }

  void
  Integrator::cut(const unsigned int n_levels)
  {
    n_smooth = std::min(n_smooth, n_levels);
    std::optional<Vector> jump = n_levels == 1 ? boundary_jump() : std::nullopt;
    if (!jump)
      return;
    // In no time the equation lets nothing flow, so the jump is orthogonal to the test functions.
    mass = system.mass.at(present);
    mass.multiply(*jump, residual);
    if (!solver.full.solve(mass, residual, {0., 1e-12}, correction))
      throw RunError("the mass matrix cannot be inverted at t = " + rounded_text(present));
    add(*jump, -1., correction);
    add(*jump, 1., solution());
    levels.append(present, 0) = *jump;
    accepted_norm = norm = space.layout().norm(solution());
  }

  std::vector<double>
  Integrator::prediction_errors(const unsigned int degree) const
  {
    std::vector<Combination> differences(degree + 1, Combination(solution()));
    for (unsigned int j = 0; j <= degree; ++j)
      differences[j].add(-1., levels.extrapolate(levels.level(0).time, 1, j + 1));
    return sizes(differences);
  }

  std::vector<double>
  Integrator::sizes(const std::vector<Combination> &differences) const
  {
    if (space.settings.family != Family::b_spline ||
        space.settings.degree * space.grid.dimension < 12)
      return space.layout().norms(differences);
    Vector v(solution().size(), 1.), weighted;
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

  bool
  Integrator::is_soaring() const
  {
    if (levels.pieces().empty() || present == 0.)
      return false;
    const double previous = space.layout().norm(levels.level(1).values);
    return (norm - previous) * present > 100. * norm * (present - levels.level(1).time);
  }

  std::size_t
  Integrator::stored_vectors() const
  {
    std::size_t count = levels.stored_vectors() + derivative->stored_vectors();
    for (const std::unique_ptr<Term> &term : terms)
      count += term->stored_vectors();
    return count;
  }
} // namespace hereditas
