#pragma once

#include <hereditas/input/problem.h>

namespace hereditas::input
{
  /** How the last level of a convergence study differs from the first. */
  struct StudyExtent
  {
    unsigned int mesh_halvings;
    unsigned int step_halvings;
    unsigned int added_degrees;
  };

  StudyExtent
  study_extent(const StudySettings &study);

  /** Throws InputError if subsections that are each valid do not work together. */
  void
  check_consistency(const Problem &problem);
} // namespace hereditas::input
