#pragma once

#include "kernel_partition.h"

namespace hereditas
{
  /** What a fit of exponentials needs to know of the whole kernel. */
  struct KernelProfile
  {
    /** If the kernel grows at its oldest ages, modes may grow at rates up to @p growth_limit. */
    KernelProfile(const KernelFunction &kernel,
                  const AgePartition &partition,
                  double tolerance,
                  double growth_limit);

    double oldest_age;

    /** Older ages contribute nothing, to the tolerance. */
    double support = 0.;

    double smooth_age = 0.;
    double peak = 0.;

    /** The most that a rate may be negative by. */
    double fastest_growth = 0.;

    bool is_zero = false;
    bool vanishes_at_zero = false;
  };
} // namespace hereditas
