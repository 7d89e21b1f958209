#include <hereditas/time/field_estimator.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    /** The share of the allowed error that the solvers may add. Order 5 magnifies it 60 times. */
    constexpr double solver_share = 0.05;

    /**
     * The differences of a wave shrink from one degree to the next by about the angle of a step.
     * High orders get stuck at angles of 0.35 to 0.7, and those of noise do not shrink at all.
     */
    constexpr double ripple_ratio = 0.3;
    constexpr double noise_ratio = 0.7;

    /** A wave above this share of the peak is the solution, not a ripple on it. */
    constexpr double faint = 0.05;

    double
    estimate_time_scale(const FieldView &view, const Space &space, const double end_time)
    {
      const double wave_number = M_PI / space.extent();
      const auto magnitude = [&](const Expression &formula) {
        return space.range(formula, end_time).magnitude();
      };
      const Coefficients &coefficients = view.coefficients;
      double rate =
        magnitude(coefficients.diffusion) * wave_number * wave_number * space.grid.dimension +
        magnitude(coefficients.reaction);
      for (const Expression &velocity : coefficients.velocity)
        rate += magnitude(velocity) * wave_number;
      return std::clamp(std::pow(std::abs(rate), -1. / view.order), 1e-18 * end_time, end_time);
    }
  } // namespace

  FieldEstimator::FieldEstimator(const TimeSettings &common,
                                 Integrator &integrator,
                                 const std::size_t field)
    : integrator(integrator)
    , field(field)
    , settings(settings_for(common, integrator.space.model.fields[field]))
    , derivative_order(FieldView(integrator.space.model, field).order)
    , characteristic_time(estimate_time_scale(FieldView(integrator.space.model, field),
                                              integrator.space,
                                              settings.end_time))
    , resolved_from(std::max({std::pow(0.03, 1. / derivative_order) * characteristic_time,
                              1e-18 * characteristic_time, 1e-24 * settings.end_time}))
    , accepted_size(integrator.solution_norm(field))
    , peak(accepted_size)
    , feedback(integrator.space, field, settings.end_time)
    , absolute(settings, integrator, field, feedback)
    , motion(settings, integrator, field, feedback)
    , noise(integrator, field)
  {
  }

  double
  FieldEstimator::solver_tolerance(const double end) const
  {
    // Right after a singularity large errors are allowed, since they fade. A sign that Newton's
    // method gets wrong does not.
    const double most = std::max(wanted(accepted_size), 2e-3 * accepted_size);
    const double error = allowed(end, accepted_size);
    return solver_share * (integrator.is_linear() ? error : std::min(error, most));
  }

  double
  FieldEstimator::wanted(const double size) const
  {
    return absolute.plain_value(std::max(peak, size)) + settings.relative_tolerance * size;
  }

  double
  FieldEstimator::allowed(const double end, const double size) const
  {
    const double resolved =
      settings.resolved_from.value_or(std::max(resolved_from, 1e-6 * restart_time));
    const double earliness =
      derivative_order < 1. ? std::max(1., resolved / (end - restart_time)) : 1.;
    // The tolerance applies when the singularity is resolved, and so to the size of the solution
    // then.
    const double growth = starts_from_zero ? std::pow(earliness, derivative_order) : 1.;
    const double floor = absolute.value(std::max(peak, size));
    double error = floor + settings.relative_tolerance * size * growth;
    // An automatic floor is meant for a solution that has decayed, not for a small motion.
    const bool is_decayed = settings.relative_tolerance * size < floor;
    error =
      std::min(error, motion.value() +
                        (is_decayed || !settings.absolute_tolerance_is_automatic() ? floor : 0.));
    error = std::max(error, std::min(noise.of_extra_demands(), wanted(size)));
    // Local errors add up, and a tighter tolerance takes more steps. This keeps the sum in
    // proportion.
    if (settings.relative_tolerance > 0.)
      error *= std::min(
        1., std::pow(settings.relative_tolerance / (derivative_order < 1. ? 1e-6 : 1e-7), 0.2));
    error = std::max({error, noise.round_off(size), least_error});

    // Under a Caputo derivative, an error made at the age a of a singularity has shrunk by
    // (a / b)^(1 - order) at the age b. A little less is allowed, so that the sum over all ages is
    // finite.
    error *= std::pow(earliness, 0.9 * (1. - derivative_order));
    return std::max(error, std::numeric_limits<double>::min());
  }

  double
  FieldEstimator::see_trial(const double change, const bool is_noisy)
  {
    const double end = integrator.past().level(0).time;
    absolute.see_trial(accepted_size);
    motion.see_trial(change, wanted(trial_size));
    noise.see_trial(wanted(trial_size), allowed(end, trial_size), is_noisy);
    return allowed(end, trial_size);
  }

  std::vector<double>
  FieldEstimator::estimate(const std::vector<double> &differences)
  {
    const unsigned int order = differences.size() - 1;
    const Past &past = integrator.past();
    const double end = past.level(0).time, step = end - past.level(1).time;
    // An oscillation keeps its size while it passes through zero.
    trial_size = std::max(integrator.solution_norm(field), std::min(peak, 8. * differences[0]));
    const double ratio = differences[order] / differences[order - 1];
    ripple = ratio > ripple_ratio && differences[order] < faint * peak * std::pow(ratio, order + 1);
    // At the turn of an oscillation the change is small, but not the bend.
    const double unit = see_trial(std::max(differences[0], differences[1]), ratio > noise_ratio);

    // Under a Caputo derivative the local errors are smaller and do not add up, until only that of
    // the polynomial between the levels is left.
    const double fading_constant = std::clamp(4. * std::pow(derivative_order, 6), 0.05, 1.);
    std::vector<double> errors(order + 1, 0.);
    for (unsigned int j = 1; j <= order; ++j)
      {
        const double constant =
          settings.scheme == Scheme::crank_nicolson && j == 2 ? 0.25 : fading_constant;
        errors[j] = constant * step / (end - past.level(j + 1).time) * differences[j] / unit;
        // The running integral of u is one degree higher than u, and may be wrong where u is exact.
        if (integrator.has_stiff_memory())
          errors[j] = std::max(errors[j], step / std::max(end, 0.01 * settings.end_time) *
                                            differences[j - 1] / (j + 1) / unit);
      }
    // Crank-Nicolson joins its levels by straight lines, which may be wrong where the levels are
    // exact. They are held to the global error of the scheme, the power 2/3 of the local one.
    if (settings.scheme == Scheme::crank_nicolson && order == 2)
      errors[2] = std::max(errors[2], std::pow(differences[1] / 8., 1.5) /
                                        std::sqrt(std::max(trial_size, unit)) / unit);
    return errors;
  }

  double
  FieldEstimator::estimate_first(const double change, const double bend)
  {
    trial_size = std::max(integrator.solution_norm(field), accepted_size);
    ripple = false;
    return 2. * bend / see_trial(change, false);
  }

  void
  FieldEstimator::accept()
  {
    absolute.accept(integrator.past().level(0).time, trial_size, peak, noise.of_extra_demands());
    accepted_size = trial_size;
    peak = std::max(peak, trial_size);
  }

  void
  FieldEstimator::restart()
  {
    restart_time = integrator.time();
    motion.restart();
    noise.restart();
    starts_from_zero = integrator.solution_norm(field) == 0.;
    accepted_size = std::max(accepted_size, integrator.solution_norm(field));
  }

  void
  FieldEstimator::serialize(Archive &archive)
  {
    archive(restart_time, accepted_size, peak, starts_from_zero);
    if (archive.version() >= 3)
      archive(absolute, motion, noise, least_error);
  }
} // namespace hereditas
