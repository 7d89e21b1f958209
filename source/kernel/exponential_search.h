#pragma once

#include "exponential_weights.h"
#include "kernel_profile.h"

namespace hereditas
{
  /**
   * Looks for modes that hold from @p youngest_age on, in the sense of fit_exponentials(). It takes
   * its floating-point operations, roughly, off the @p budget, and gives up when none are left.
   */
  std::optional<Modes>
  search_modes(const KernelFunction &kernel,
               const AgePartition &partition,
               const KernelProfile &profile,
               double youngest_age,
               double tolerance,
               double &budget);
} // namespace hereditas
