#include <hereditas/base/error.h>
#include <hereditas/time/extrapolation_controller.h>
#include <hereditas/time/resolution.h>
#include <hereditas/time/step_control.h>

namespace hereditas
{
  ExtrapolationController::ExtrapolationController(const Problem &problem,
                                                   Integrator &integrator,
                                                   const Rejection rejection)
    : integrator(integrator)
    , settings(problem.time)
    , norms(integrator.space)
    , rejection(rejection)
    , order(highest_order(settings))
    , size(settings.step.value_or(0.))
  {
    if (!settings.step)
      throw InputError(problem.origin("Time/Step"),
                       "the extrapolation controller needs a number for its first step");
    if (settings.start != Start::history || integrator.starts_with_jump())
      throw InputError(problem.origin("Time/Start"),
                       "the extrapolation controller starts from the history, which must agree "
                       "with the initial and boundary values");
    integrator.start_from_history(size, order);
  }

  void
  ExtrapolationController::advance()
  {
    const bool rejects = rejection == Rejection::on;
    const double now = integrator.time();
    const double shortest = resolution::shortest_step(std::max(now, size), settings.end_time);
    for (; size >= shortest; ++rejections)
      {
        size = std::min(size, settings.maximum_step.value_or(size));
        const double end =
          now + size < settings.end_time - shortest ? now + size : settings.end_time;
        if (const std::optional<std::string> failure = integrator.attempt(end, order))
          throw RunError("the extrapolation controller cannot take its next step: " + *failure);

        const double ratio = error_ratio(end);
        const double factor = (rejects ? 0.9 : 1.) * std::pow(ratio, -1. / (order + 1));
        size = (end - now) * std::clamp(factor, 0.75, 1.25);
        if (!rejects || ratio <= 1.)
          return integrator.accept();
        integrator.reject();
      }
    give_up(integrator, "the tolerance cannot be met");
  }

  double
  ExtrapolationController::error_ratio(const double end) const
  {
    const auto norm = [this](const Vector &v) { return norms.statistics(v).l2_norm; };
    const Vector &solution = integrator.solution();
    Vector guess(solution.size());
    integrator.past().extrapolate(end, 1, order + 1).evaluate(guess);
    const double allowed = settings.relative_tolerance * std::max(norm(guess), norm(solution)) +
                           integrator.initial_tolerance();
    add(guess, -1., solution);
    const double distance = norm(guess);
    return distance > 0. ? distance / allowed : 0.;
  }
} // namespace hereditas
