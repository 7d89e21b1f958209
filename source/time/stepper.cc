#include <hereditas/base/error.h>
#include <hereditas/time/forward_euler.h>
#include <hereditas/time/stepper.h>

#include <cmath>

namespace hereditas
{
  Stepper::Stepper(const Problem &problem, const Space &space)
    : integrator(problem, space)
    , end_time(problem.time.end_time)
    , adaptive(!problem.time.step)
    , searched_to(end_time)
  {
    const TimeSettings &settings = problem.time;
    if (settings.scheme == Scheme::forward_euler)
      stability_limit =
        forward_euler_limit(space, integrator.system, end_time, integrator.present_jacobian());
    if (settings.step)
      control = make_fixed_steps(problem, integrator);
    else
      control = make_adaptive_steps(
        problem, integrator, stability_limit.value_or(0.) > 0. ? 0.9 * *stability_limit : INFINITY);

    if (settings.track_breakpoints)
      {
        data = time_data(space, end_time, integrator.starts_with_jump());
        searched_to = add_breakpoints(*data, 0., control->smoothest_breakpoint(), breakpoints);
        watch.emplace(*data, space, settings.relative_tolerance);
      }
    if (settings.start == Start::ramp || !settings.step)
      breakpoints.insert(breakpoints.begin(), {0., 0.});
    else if (integrator.starts_with_jump())
      throw InputError(problem.origin("Time/Start"),
                       "history needs an initial value that agrees with the history and the "
                       "boundary values; use ramp");
    else
      integrator.start_from_history(*settings.step, highest_order(settings));
  }

  double
  Stepper::next_stop()
  {
    const double now = integrator.time();
    const auto next = [this] {
      return n_passed < breakpoints.size() ? breakpoints[n_passed].time : end_time;
    };
    // A scheme that lands on no switch of the data need not have them all listed.
    const auto is_wanted = [this](const Signal &signal) {
      return signal.smoothness <= control->smoothest_breakpoint();
    };
    while (data && searched_to < next() &&
           std::any_of(data->signals.begin(), data->signals.end(), is_wanted))
      {
        breakpoints.erase(breakpoints.begin(), breakpoints.begin() + n_passed);
        n_passed = 0;
        searched_to = add_breakpoints(*data, std::max(searched_to, now),
                                      control->smoothest_breakpoint(), breakpoints);
      }
    return next();
  }

  StepControl::Step
  Stepper::advance()
  {
    const double now = integrator.time();
    if (n_passed < breakpoints.size() && breakpoints[n_passed].time <= now)
      {
        const double smoothness = breakpoints[n_passed++].smoothness;
        integrator.expect_stop(next_stop());
        control->restart(smoothness);
      }
    const double stop = next_stop();
    const StepControl::Step step =
      control->advance(watch && adaptive ? watch->latest_end(now, stop) : stop);

    if (watch && !adaptive)
      if (const std::optional<std::string> warning = watch->check_step(now, integrator.time()))
        integrator.warn(*warning);
    return step;
  }

  const OwnedVector &
  Stepper::solve()
  {
    while (!finished())
      advance();
    return integrator.solution();
  }

  std::vector<std::string>
  Stepper::take_warnings()
  {
    return integrator.take_warnings();
  }

  void
  Stepper::serialize(Archive &archive)
  {
    archive(integrator, *control, breakpoints, n_passed);
    if (archive.version() < 3)
      return;
    // A new watch catches up by itself, but one that has given its warning must not start again.
    bool is_watching = watch && !watch->is_done();
    archive(searched_to, is_watching);
    if (!is_watching)
      watch.reset();
  }
} // namespace hereditas
