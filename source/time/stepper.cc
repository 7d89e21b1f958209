#include <hereditas/base/error.h>
#include <hereditas/time/forward_euler.h>
#include <hereditas/time/stepper.h>

#include <cmath>

namespace hereditas
{
  Stepper::Stepper(const Problem &problem, const Space &space)
    : integrator(problem, space)
    , end_time(problem.time.end_time)
  {
    const TimeSettings &settings = problem.time;
    if (settings.scheme == Scheme::forward_euler)
      stability_limit =
        forward_euler_limit(problem, space, integrator.system, &integrator.solution());
    if (settings.step)
      control = make_fixed_steps(problem, integrator);
    else
      control = make_adaptive_steps(
        problem, integrator, stability_limit.value_or(0.) > 0. ? 0.9 * *stability_limit : INFINITY);

    if (settings.track_breakpoints)
      breakpoints = find_breakpoints(problem, space, integrator.starts_with_jump(),
                                     control->smoothest_breakpoint());
    if (settings.start == Start::ramp || !settings.step)
      breakpoints.insert(breakpoints.begin(), {0., 0.});
    else if (integrator.starts_with_jump())
      throw InputError(problem.origin("Time/Start"),
                       "history needs an initial value that agrees with the history and the "
                       "boundary values; use ramp");
    else
      integrator.start_from_history(*settings.step, highest_order(settings));
  }

  StepControl::Step
  Stepper::advance()
  {
    if (n_passed < breakpoints.size() && breakpoints[n_passed].time <= integrator.time())
      control->restart(breakpoints[n_passed++].smoothness);
    return control->advance(n_passed < breakpoints.size() ? breakpoints[n_passed].time : end_time);
  }

  const Vector &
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
  }
} // namespace hereditas
