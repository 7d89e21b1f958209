#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

/** How finely times can be told apart. Each bound leaves room for the one before it. */
namespace hereditas::resolution
{
  constexpr double epsilon = std::numeric_limits<double>::epsilon();

  /** Times that differ by no more than sums of lags do by round-off. */
  inline bool
  same_time(const double a, const double b)
  {
    return std::abs(a - b) <= 32. * epsilon * std::max(std::abs(a), std::abs(b));
  }

  /** Data is read this far inside a step, and so on the right side of a jump at its end. */
  inline double
  inset(const double time)
  {
    return 64. * epsilon * time;
  }

  /** The share of the end time below which no step goes, even at t = 0. */
  constexpr double shortest_share = 1e-36;

  /** A rate over this share of the run has half the digits: the rest go to its round-off. */
  constexpr double share_for_rates = 1e-8;

  inline double
  shortest_step(const double time, const double end_time)
  {
    return std::max(512. * epsilon * time, shortest_share * end_time);
  }
} // namespace hereditas::resolution
