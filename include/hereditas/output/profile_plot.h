#pragma once

#include <hereditas/input/problem.h>

namespace hereditas
{
  /**
   * Draws each field along x at a few output times in profiles.svg, if the problem's output
   * directory has a profiles.csv. All ranks call this together. Throws RunError.
   */
  void
  write_profile_plot(const Problem &problem);
} // namespace hereditas
