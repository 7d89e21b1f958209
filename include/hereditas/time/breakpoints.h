#pragma once

#include <hereditas/time/signals.h>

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
   * Adds to the sorted @p breakpoints those that the @p data causes from the time @p from on, and
   * that are no smoother than @p smoothest. They arise at t = 0 and where a formula switches, and
   * each lag and window repeats them, smoothed. Returns the time up to which the list is complete:
   * the end time, or for data with very many switches one of those, from which to go on later.
   */
  double
  add_breakpoints(const TimeData &data,
                  double from,
                  double smoothest,
                  std::vector<Breakpoint> &breakpoints);

  constexpr int n_pulse_samples = 4096;

  /**
   * The times between @p from and @p to at which a formula suddenly bends far more than just
   * before, at any of the @p samples. Unlike a BurstSearch this sees into opaque functions, but it
   * may miss pulses much narrower than the interval over n_pulse_samples.
   */
  std::vector<double>
  find_pulses(const Expression &formula, const Space::Samples &samples, double from, double to);
} // namespace hereditas
