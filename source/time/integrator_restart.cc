#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/model/field_view.h>
#include <hereditas/time/integrator.h>
#include <hereditas/time/resolution.h>

#include <cmath>
#include <utility>

namespace hereditas
{
  namespace
  {
    /** A start is solved to this share of each field, or else to round-off. */
    constexpr double start_accuracy = 1e-11;

    /** The mesh alone moves a start that keeps its constraint by less than this share. */
    constexpr double constraint_slack = 0.02;
  } // namespace

  void
  Integrator::cut(const unsigned int n_levels)
  {
    n_smooth = std::min(n_smooth, n_levels);
    if (n_levels > 1)
      return;
    if (nonlinearity)
      nonlinearity->distrust();
    if (std::optional<OwnedVector> jump = boundary_jump(); jumps_give_impulses(space.model))
      step_across(jump);
    else if (jump)
      carry_out(std::move(*jump));
    settle();

    // The mesh never keeps a constraint exactly. What is missing is a jump that the memory sees.
    if (has_start(space.model, FieldModel::Start::constrained))
      {
        step(present + resolution::shortest_step(present, settings.end_time), 1);
        n_smooth = 1;
      }
  }

  void
  Integrator::settle()
  {
    const std::vector<PointPast *> pasts = nonlinear_terms.point_pasts();
    const bool fields_need_rates = solved_fields_read_rates(space.model);
    if (pasts.empty() && !has_start(space.model, FieldModel::Start::solved))
      return;
    const double shortest = resolution::shortest_step(present, settings.end_time);
    for (std::size_t f = 0; f < held.size(); ++f)
      held[f] = fields_need_rates || space.model.fields[f].start != FieldModel::Start::solved;
    settle_within(shortest, Readings::Rates::zero);

    held.assign(held.size(), false);
    if (fields_need_rates ||
        std::any_of(pasts.begin(), pasts.end(), std::mem_fn(&PointPast::reads_rates)))
      settle_within(resolution::share_for_rates * settings.end_time, Readings::Rates::read);
    if (nonlinearity)
      nonlinearity->distrust();
  }

  void
  Integrator::settle_within(const double step, const Readings::Rates rates)
  {
    const Instant end = begin_step(present + step, 1, 1, rates);
    if (std::count(held.begin(), held.end(), false) > 0)
      if (const std::optional<std::string> failure = search_solution(end))
        {
          std::string names;
          for (const FieldModel &field : space.model.fields)
            if (field.start == FieldModel::Start::solved)
              names += (names.empty() ? "" : ", ") + field.name;
          throw RunError(
            (names.empty() ? "the rates" :
                             "the equations without a time derivative, for " + names + ",") +
            " cannot be solved at t = " + rounded_text(present) + ": " + *failure +
            (names.empty() || present > 0. ? "" : ". An Initial value near the solution may help"));
        }
    if (!nonlinear_terms.point_pasts().empty())
      nonlinear_terms.update(readings, end.inside, true);

    OwnedVector values = levels.level(1).values;
    for (std::size_t i = 0; i < values.size(); ++i)
      if (const std::size_t f = i % held.size();
          !held[f] && space.model.fields[f].start == FieldModel::Start::solved)
        values[i] = (*trial)[i];
    reject();
    accepted_norms = norms = norms_of(values);
    levels.append(present, 0) = std::move(values);
    for (PointPast *past : nonlinear_terms.point_pasts())
      if (rates == Readings::Rates::zero || past->reads_rates)
        past->restart(present, rates);
  }

  std::optional<std::string>
  Integrator::search_solution(const Instant &end)
  {
    const std::vector<Accuracy> accuracies(norms.size(), {0., start_accuracy});
    const LinearPart linear = linear_part(end);
    if (!nonlinearity)
      return correct(end, linear, accuracies);

    // Corrections are measured against the largest size that each field has had on the way.
    std::vector<double> scales(norms.size(), 0.);
    const auto measure = [&](const OwnedVector &change) {
      const std::vector<double> of_change = norms_of(change), of_trial = norms_of(*trial);
      double largest = 0.;
      for (std::size_t f = 0; f < scales.size(); ++f)
        if ((scales[f] = std::max(scales[f], of_trial[f])) > 0.)
          largest = std::max(of_change[f] / scales[f], largest);
      return largest;
    };

    // A field that is zero by cancellation has no size but the round-off of the others.
    const auto is_round_off = [this](const OwnedVector &change, const std::vector<double> &sizes) {
      const std::vector<double> of_change = norms_of(change), noise = round_off(0.);
      for (std::size_t f = 0; f < sizes.size(); ++f)
        if (of_change[f] > std::max(start_accuracy * sizes[f], 30. * noise[f]))
          return false;
      return true;
    };

    // A move is halved until the next correction is the smaller one.
    constexpr unsigned int max_iterations = 200;
    OwnedVector start, direction;
    double damping = 1.;
    std::string cause = "Newton's method does not converge";
    for (unsigned int iteration = 0; iteration < max_iterations && damping > 1e-8; ++iteration)
      {
        const OwnedVector here = *trial;
        begin_iteration(end, accuracies);
        nonlinearity->abandon();
        std::optional<std::string> failure = correct_nonlinear(end, linear, accuracies);
        if (failure && direction.empty())
          return failure;
        cause = failure.value_or(cause);
        const double size = failure ? INFINITY : measure(correction);
        if (size <= start_accuracy)
          return std::nullopt;
        if (!failure && size < 1e-6 && !direction.empty() && size > 0.5 * measure(direction))
          return std::nullopt; // Nothing but round-off is left.
        if (!failure && !direction.empty() && is_round_off(correction, scales))
          return std::nullopt;
        if (direction.empty() || size < 1.5 * measure(direction))
          {
            start = here;
            direction = correction;
            damping = std::min(1., 2. * damping);
          }
        else
          damping /= 2.;
        *trial = start;
        add(*trial, damping, direction);
      }
    return cause;
  }

  void
  Integrator::settle_start(const InitialData &data)
  {
    // An equation that reads the history of its own field finds both by iteration.
    constexpr unsigned int max_passes = 200;
    for (unsigned int pass = 0; pass < max_passes; ++pass)
      {
        nonlinear_terms.start_point_pasts(levels, settings);
        settle();
        bool has_changed = false;
        for (const auto &[field, history] : data.solved_histories)
          {
            OwnedVector change = std::exchange(
              *history, space.in_all_fields(space.field_part(newest(), field), field));
            add(change, -1., *history);
            has_changed =
              has_changed || norms_of(change)[field] > 10. * start_accuracy * norms[field];
          }
        if (!has_changed)
          return;
      }
    const FieldModel &field = space.model.fields[data.solved_histories.front().first];
    throw InputError(field.origin,
                     "no constant history agrees with the start that follows from it; "
                     "set History for " +
                       field.name);
  }

  void
  Integrator::check_constraints()
  {
    // A true rate moves a field less in a shorter step. A broken constraint makes it jump alike.
    if (!has_start(space.model, FieldModel::Start::constrained))
      return;
    const std::size_t n_fields = norms.size();
    FieldTable changes(n_fields);
    for (const double share : {1e-14, 1e-10})
      {
        if (const std::optional<std::string> failure = attempt(share * settings.end_time, 1))
          throw RunError("the first step cannot be solved: " + *failure);
        const FieldTable found = prediction_errors(0);
        for (std::size_t f = 0; f < n_fields; ++f)
          changes[f].push_back(found[f][0]);
        reject();
      }
    for (std::size_t f = 0; f < n_fields; ++f)
      if (const FieldModel &field = space.model.fields[f];
          field.start == FieldModel::Start::constrained && changes[f][0] > 0.5 * changes[f][1] &&
          changes[f][0] > constraint_slack * norms[f])
        throw InputError(
          field.origin,
          "the only time derivative stands under a bounded kernel, so that term is 0 "
          "at t = 0 and the rest of the equation must hold there. The initial value of " +
            field.name + " breaks it; choose one that keeps it, or add a source that does");
  }
} // namespace hereditas
