#pragma once

#include <hereditas/input/problem.h>
#include <hereditas/output/log.h>

namespace hereditas
{
  /**
   * Replaces `Shape parameter = auto` by one formula omega*h for each direction, and logs the
   * choice with its estimated gain over polynomials. Zero is the polynomial limit. Any other
   * problem is returned as it is. The exact solution is never read. All ranks call this together.
   */
  Problem
  choose_shape_parameter(Problem problem, Log &log);
} // namespace hereditas
