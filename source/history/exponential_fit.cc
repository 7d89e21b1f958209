#include "exponential_fit.h"

namespace hereditas
{
  std::optional<ExponentialSum>
  fit_exponentials(const KernelFunction &, const AgePartition &, double)
  {
    return std::nullopt;
  }
} // namespace hereditas
