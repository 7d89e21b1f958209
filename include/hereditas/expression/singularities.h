#pragma once

#include <hereditas/expression/expression.h>

namespace hereditas
{
  /**
   * The sorted times in [0, @p end_time] at which @p formula may be unbounded: the zeros of the
   * factors in t alone that it divides by, also within tan and gamma. The singularity may be
   * removable, or lie in a branch that is not taken. A formula with an opaque part gives none.
   */
  std::vector<double>
  singular_times(const Expression &formula, double end_time);
} // namespace hereditas
