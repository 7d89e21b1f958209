#pragma once

#include <hereditas/space/space.h>

namespace hereditas
{
  /** A time after which the solution gains a term like (t - time)^smoothness: 0 is a jump, 1 a
   * kink. */
  struct Breakpoint
  {
    double time;
    double smoothness;

    void
    serialize(Archive &archive)
    {
      archive(time, smoothness);
    }
  };

  /**
   * The breakpoints inside the run that are no smoother than @p smoothest, in the order of time.
   * They arise at t = 0 and where a formula switches, and each lag and window repeats them,
   * smoothed. For adaptive steps they include the narrow pulses in the data that a long step could
   * miss.
   */
  std::vector<Breakpoint>
  find_breakpoints(const Problem &problem,
                   const Space &space,
                   bool starts_with_jump,
                   double smoothest);

  /**
   * The times between @p from and @p to at which a formula suddenly bends far more than just
   * before, at any of the @p samples. Pulses much narrower than the interval over 4096 may go
   * unseen.
   */
  std::vector<double>
  find_pulses(const Expression &formula, const Space::Samples &samples, double from, double to);
} // namespace hereditas
