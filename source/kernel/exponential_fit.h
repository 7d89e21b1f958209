#pragma once

#include "kernel_partition.h"

namespace hereditas
{
  /**
   * A short sum of exponentials for a kernel on the ages of its @p partition, which start at 0.
   * For every age A, the integral of the error from the sum's youngest age to A, round-off
   * included, is at most @p tolerance times the integral of |K| up to A. If the kernel grows, so
   * may its modes, at rates up to @p fastest_growth.
   */
  std::optional<ExponentialSum>
  fit_exponentials(const KernelFunction &kernel,
                   const AgePartition &partition,
                   double tolerance,
                   double fastest_growth);
} // namespace hereditas
