#pragma once

#include <hereditas/input/problem.h>

namespace hereditas
{
  /**
   * Draws the probes and the step sizes against time in probes.svg, from probes.csv and steps.csv
   * in the problem's output directory, if it has probes. All ranks call this together. Throws
   * RunError.
   */
  void
  write_probe_plot(const Problem &problem);
} // namespace hereditas
