#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/base/timing.h>
#include <hereditas/model/field_view.h>
#include <hereditas/time/integrator.h>
#include <hereditas/time/resolution.h>

#include <cassert>
#include <cmath>

#include "round_off_share.h"

namespace hereditas
{
  namespace
  {
    /** Squares, and so norms, overflow soon after this. */
    constexpr double overflow = 1e140;

    /** Coupled fields pass their round-off on to each other, and magnify it. */
    constexpr double coupled_round_off = 50. * round_off_share;

    bool
    is_rate(const Reading &reading)
    {
      return reading.kind == Reading::Kind::rate;
    }
  } // namespace

  void
  Integrator::review_storage(const Accuracy &accuracy)
  {
    if (system.is_plain() && solver.needs_review(accuracy))
      solver.review(collect(), history_tolerance(settings));
  }

  Instant
  Integrator::begin_step(const double end,
                         const unsigned int order,
                         const unsigned int n_levels,
                         const Readings::Rates rates)
  {
    assert(end > present && trial == nullptr && "a step goes forward from an accepted level");
    assert(order >= 1 && n_levels <= n_smooth && "the levels of the formula are there");
    if (theta < 1.)
      compute_explicit_part({present, present, present + resolution::inset(present)});

    const Instant instant{present, end, end - resolution::inset(end)};
    const unsigned int degree = settings.scheme == Scheme::bdf ? order : 1;
    const Combination prediction = levels.extrapolate(end, 0, n_levels);
    const OwnedVector fixed = system.fixed_values(instant.inside);
    trial = &levels.append(end, degree);
    prediction.evaluate(*trial);
    readings.read(instant, rates);
    solver.subspace.set_fixed(
      boundary_atoms.indices().empty() ? fixed : all_fixed_values(instant.inside), *trial);
    for (PointPast *past : nonlinear_terms.point_pasts())
      past->begin(instant, degree, rates);
    return instant;
  }

  std::optional<std::string>
  Integrator::attempt(const double end, const unsigned int order, const Accuracy &accuracy)
  {
    return attempt(end, order, std::vector(norms.size(), accuracy));
  }

  std::optional<std::string>
  Integrator::attempt(const double end,
                      const unsigned int order,
                      const std::vector<Accuracy> &wanted)
  {
    std::vector<Accuracy> accuracies = wanted;
    for (std::size_t f = 0; f < norms.size(); ++f)
      accuracies[f].absolute =
        std::max(wanted[f].absolute,
                 (scaled_solver ? coupled_round_off : round_off_share) * accepted_norms[f]);
    review_storage(wanted.front());
    const Instant instant =
      begin_step(end, order, std::min(order + 1, n_smooth), Readings::Rates::read);
    const LinearPart linear = linear_part(instant);
    std::optional<std::string> failure = nonlinearity && theta > 0. ?
                                           iterate(instant, linear, accuracies) :
                                           correct(instant, linear, accuracies);
    for (std::size_t f = 0; f < norms.size() && !failure; ++f)
      if (outgrows_step(f))
        failure = "the solution grows by more than its own size within the step";
    // Where no step is much shorter, the solution itself leaps.
    if (!failure && nonlinearity && theta > 0. &&
        bands.is_skipped(instant.inside, nonlinear_terms.inputs()) &&
        end - present > 100. * resolution::shortest_step(present, settings.end_time))
      failure = "the step leaps over values at which the source is different";
    return finish_step(instant, failure);
  }

  std::optional<std::string>
  Integrator::attempt_leap(const double end, const Accuracy &wanted)
  {
    if (!nonlinearity || theta < 1. || !system.is_plain())
      return "only the implicit step of one field with a nonlinear source can leap";
    const double accepted_norm = accepted_norms[0];
    const Accuracy accuracy{std::max(wanted.absolute, round_off_share * accepted_norm),
                            wanted.relative};
    review_storage(wanted);
    const Instant instant = begin_step(end, 1, 1, Readings::Rates::read);
    const Expression capacity = FieldView(space.model, 0).capacity;

    // No iterate moves by more than a share of the way so far, lest it pass a stable solution.
    // The iterations still span 100 decades.
    constexpr double stride = 0.3;
    constexpr unsigned int max_iterations = 1000;
    double previous = 0., way = 0.;
    for (unsigned int iteration = 0; iteration < max_iterations; ++iteration)
      {
        review_storage(wanted);
        readings.read(instant, Readings::Rates::read);
        const LinearPart linear = linear_part(instant);
        const double weight =
          capacity.at_time(0.) * readings.weight(growths[0].leading.value_or(0));
        nonlinearity->begin(instant.inside, end - present, {accuracy.absolute});
        nonlinearity->repel_from_unstable(weight + capacity * growths[0].reaction, weight);
        if (std::optional<std::string> failure = correct_nonlinear(instant, linear, {{0., 1e-3}}))
          return finish_step(instant, failure);

        const double size = stored_sizes({Combination(correction)})[0][0];
        if (iteration == 0)
          way = accepted_norm > 0. ? std::min(size, stride * accepted_norm) : 1e-3 * size;
        double move = std::min(size, stride * way);
        if (move < size)
          add(*trial, move / size - 1., correction);
        for (; move > round_off_share * way && crossed_pole(instant.inside, levels.level(1).values);
             move /= 2.)
          add(*trial, -0.5 * move / size, correction);
        way += move;
        if (size <= round_off_share * accepted_norm ||
            (size < previous && size * size / (previous - size) <= accuracy.bound(way)))
          {
            // Corrections also dwindle on the way into a pole, which then lies just ahead.
            const OwnedVector found = *trial;
            add(*trial, 10., correction);
            const std::optional<std::string> pole =
              crossed_pole(instant.inside, levels.level(1).values);
            *trial = found;
            nonlinearity->abandon();
            return finish_step(instant, pole);
          }
        previous = size;
      }
    return finish_step(instant, "Newton's method does not converge");
  }

  std::optional<std::string>
  Integrator::finish_step(const Instant &end, std::optional<std::string> failure)
  {
    if (!failure)
      norms = norms_of(newest());
    if (!failure &&
        !std::all_of(norms.begin(), norms.end(), [](const double n) { return std::isfinite(n); }))
      failure = "the solution is no longer finite";
    try
      {
        // The points have seen the level before its last correction.
        if (!failure && !nonlinear_terms.point_pasts().empty())
          nonlinear_terms.update(readings, end.inside, false);
      }
    catch (const FormulaError &error)
      {
        failure = error.what();
      }
    if (!failure)
      failure = crossed_pole(end.inside, levels.level(1).values);
    if (!failure && domain.has_roots())
      failure = domain.negative_radicand(end.inside, inputs());
    if (failure && nonlinearity)
      nonlinearity->abandon();
    if (failure)
      reject();
    return failure;
  }

  OwnedVector
  Integrator::all_fixed_values(const double time)
  {
    return system.fixed_values(time, &boundary_atoms.update(readings));
  }

  void
  Integrator::add_operators(const double factor, const double time, ProductSum &products) const
  {
    for (std::size_t r = 0; r < space.model.readings.size(); ++r)
      if (!is_rate(space.model.readings[r]))
        products.add(factor, system.of(r).at(time), readings.value(r));
  }

  void
  Integrator::compute_explicit_part(const Instant &start)
  {
    readings.read(start, Readings::Rates::zero);
    ProductSum products;
    add_operators(-1., start.inside, products);
    Combination loads;
    if (settings.source_rule == SourceRule::mean)
      loads = system.load(start.inside);
    OwnedVector nonlinear_load;
    if (nonlinearity)
      {
        nonlinear_terms.update(readings, start.inside, true);
        nonlinear_terms.load(start.inside, nonlinear_load);
        loads.add(1., nonlinear_load);
      }
    explicit_part = solver.evaluate(loads, products);
  }

  Integrator::LinearPart
  Integrator::linear_part(const Instant &end)
  {
    const double weighted_time = theta * end.inside + (1. - theta) * present;
    const std::vector<Reading> &all = space.model.readings;
    LinearPart linear;
    // The reduced solver takes the first part for the mass.
    const std::size_t leading = growths[0].leading.value_or(0);
    if (is_rate(all[leading]))
      linear.matrix.add(readings.weight(leading), system.of(leading).at(weighted_time));
    for (std::size_t r = 0; r < all.size(); ++r)
      if (is_rate(all[r]) && r != leading)
        linear.matrix.add(readings.weight(r), system.of(r).at(weighted_time));
      else if (!is_rate(all[r]) && theta > 0.)
        linear.matrix.add(theta * readings.weight(r), system.of(r).at(end.inside));

    if (theta < 1.)
      linear.loads.add(1. - theta, explicit_part);
    const bool midpoint = settings.source_rule == SourceRule::midpoint;
    if (theta > 0.)
      linear.loads.add(midpoint ? 1. : theta, system.load(midpoint ? weighted_time : end.inside));
    return linear;
  }

  std::optional<std::string>
  Integrator::correct(const Instant &end,
                      const LinearPart &equations,
                      const std::vector<Accuracy> &accuracies)
  {
    step_matrix = equations.matrix;
    ProductSum products;
    for (std::size_t r = 0; r < space.model.readings.size(); ++r)
      if (is_rate(space.model.readings[r]))
        products.add(-1., system.of(r).at(theta * end.inside + (1. - theta) * present),
                     readings.value(r));
    if (theta > 0.)
      add_operators(-theta, end.inside, products);
    const bool solved =
      scaled_solver ?
        scaled_solver->solve(step_matrix, solver.evaluate(equations.loads, products),
                             norms_of(*trial), accuracies, held, correction) :
        solver.solve(step_matrix, equations.loads, products, accuracies[0], correction);
    if (!solved)
      return solver.failure();
    add(*trial, 1., correction);
    return std::nullopt;
  }

  std::optional<std::string>
  Integrator::correct_nonlinear(const Instant &end,
                                LinearPart equations,
                                const std::vector<Accuracy> &accuracies)
  {
    try
      {
        equations.loads.add(theta, nonlinearity.value().load());
        equations.matrix.add(theta, nonlinearity.value().jacobian());
        std::optional<std::string> failure = correct(end, equations, accuracies);
        if (failure || boundary_atoms.indices().empty())
          return failure;

        // The Dirichlet values follow the fields, and their move is part of the correction.
        add(correction, -1., *trial);
        solver.subspace.set_fixed(all_fixed_values(end.inside), *trial);
        add(correction, 1., *trial);
        return std::nullopt;
      }
    catch (const FormulaError &error)
      {
        // An iterate may stray to where the source is undefined; a shorter step may not.
        return error.what();
      }
  }

  void
  Integrator::begin_iteration(const Instant &end, const std::vector<Accuracy> &accuracies)
  {
    std::vector<double> resolutions(norms.size());
    for (std::size_t f = 0; f < norms.size(); ++f)
      resolutions[f] =
        std::max(accuracies[f].absolute, accuracies[f].relative * 1e-2 * accepted_norms[f]);
    nonlinearity.value().begin(end.inside, end.time - present, std::move(resolutions));
  }

  std::optional<std::string>
  Integrator::iterate(const Instant &end,
                      const LinearPart &linear,
                      const std::vector<Accuracy> &accuracies)
  {
    begin_iteration(end, accuracies);
    std::vector<double> allowed(norms.size(), 0.);
    for (bool is_first = true;; is_first = false)
      {
        if (std::optional<std::string> failure = correct_nonlinear(end, linear, accuracies))
          return failure;

        // A field may get its first real correction only after those that it depends on.
        const FieldTable sizes = stored_sizes({Combination(correction)});
        double excess = 0.;
        bool new_measure = false;
        for (std::size_t f = 0; f < norms.size(); ++f)
          {
            const double size = sizes[f][0], bound = accuracies[f].bound(size);
            if (is_first || (scaled_solver && bound > 10. * allowed[f]))
              {
                allowed[f] = bound;
                new_measure = true;
              }
            // An iterate that has come back from far away is not measured by that excursion.
            else if (allowed[f] > 100. * accuracies[f].absolute)
              if (const double most =
                    accuracies[f].bound(std::max(norms_of(*trial)[f], accepted_norms[f]));
                  allowed[f] > 100. * most && most > 0.)
                {
                  allowed[f] = most;
                  new_measure = true;
                }
            excess = size == 0. ? excess : std::max(size / allowed[f], excess);
            if (!std::isfinite(size))
              return "the solution is no longer finite";
          }
        const Nonlinearity::Verdict verdict = nonlinearity.value().judge(excess, new_measure);
        if (verdict == Nonlinearity::Verdict::converged)
          return std::nullopt;
        if (verdict == Nonlinearity::Verdict::continues)
          continue;

        // A field that is nothing but the round-off of others cannot converge, and need not.
        const std::vector<double> noise = system.is_plain() ? std::vector{0.} : round_off(0.);
        for (std::size_t f = 0; f < norms.size(); ++f)
          if (sizes[f][0] > std::max(allowed[f], 30. * noise[f]) || system.is_plain())
            return "Newton's method does not converge";
        return std::nullopt;
      }
  }

  void
  Integrator::accept()
  {
    assert(trial != nullptr && "there is a trial level");
    const Stopwatch stopwatch(Activity::history);
    domain.accept();
    bands.accept();
    present = levels.level(0).time;
    trial = nullptr;
    if (*std::max_element(norms.begin(), norms.end()) > overflow)
      throw RunError("the solution overflows at t = " + rounded_text(present) +
                     ": it blows up, or the scheme is unstable");
    accepted_norms = norms;
    n_smooth = std::min(n_smooth + 1, max_order + 1);
    for (PointPast *past : nonlinear_terms.point_pasts())
      past->accept();
    levels.forget_before(readings.accept());
  }

  void
  Integrator::reject()
  {
    assert(trial != nullptr && "there is a trial level");
    trial = nullptr;
    if (nonlinearity)
      nonlinearity->reject();
    levels.remove_newest();
    for (PointPast *past : nonlinear_terms.point_pasts())
      past->reject();
    norms = accepted_norms;
  }

  void
  Integrator::step(const double end, const unsigned int order)
  {
    if (const std::optional<std::string> failure = attempt(end, order))
      throw RunError("the step from t = " + rounded_text(present) + " failed: " + *failure);
    accept();
  }

  const OwnedVector &
  Integrator::solution() const
  {
    return *evaluate({solver.subspace.expand(Combination(newest()))}, space.unknowns().n_owned(),
                     whole_solution)
              .front();
  }

  Combination
  Integrator::solution_at(const double time) const
  {
    return solver.subspace.expand(levels.value(time));
  }
} // namespace hereditas
