#pragma once

#include <hereditas/time/breakpoints.h>
#include <hereditas/time/data_watch.h>
#include <hereditas/time/step_control.h>

namespace hereditas
{
  /** Steps a problem from 0 to its end time as its settings ask, from breakpoint to breakpoint. */
  class Stepper
  {
  public:
    /** Throws as the constructor of Integrator does. */
    Stepper(const Problem &problem, const Space &space);

    bool
    finished() const
    {
      return integrator.time() >= end_time;
    }

    /** Afterwards the integrator's past holds the solution over the whole step. */
    StepControl::Step
    advance();

    /** Advances to the end time and returns the solution there. */
    const OwnedVector &
    solve();

    std::uint64_t
    n_rejected() const
    {
      return control->n_rejected;
    }

    /** Of forward_euler_limit(), if that is the scheme. */
    std::optional<double>
    stable_step() const
    {
      return stability_limit;
    }

    /** The warnings that have arisen since the last call. The same on all ranks. */
    std::vector<std::string>
    take_warnings();

    void
    serialize(Archive &archive);

    Integrator integrator;

  private:
    /** The time of the next breakpoint, or the end time. */
    double
    next_stop();

    const double end_time;
    const bool adaptive;
    std::optional<double> stability_limit;
    std::unique_ptr<StepControl> control;

    /** The first is the start, unless the steps start from the history. */
    std::vector<Breakpoint> breakpoints;
    std::uint64_t n_passed = 0;

    /** Switches after this time have not been sought yet. */
    double searched_to;

    /** Absent unless breakpoints are tracked. */
    std::optional<TimeData> data;
    std::optional<DataWatch> watch;
  };
} // namespace hereditas
