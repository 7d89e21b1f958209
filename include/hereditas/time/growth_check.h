#pragma once

#include <hereditas/algebra/vector.h>
#include <hereditas/base/archive.h>

#include <cmath>
#include <functional>
#include <optional>

namespace hereditas
{
  /**
   * Finds steps that are longer than the time in which the solution grows. Their matrix has a
   * negative eigenvalue, and their equations have solutions that the flow would never reach.
   *
   * The lowest eigenvalue of a scalar elliptic operator is positive just if a positive load has a
   * positive solution. So one solve decides, and it gives diffusion and convection their due.
   */
  class GrowthCheck
  {
  public:
    /**
     * The matrix holds the time derivative with the given @p weight. Its other parts are those of
     * the last call if the @p revision is the same. @p respond solves with it for a positive load.
     */
    bool
    is_positive(double weight,
                std::uint64_t revision,
                const std::function<std::optional<OwnedVector>()> &respond);

    void
    serialize(Archive &archive);

  private:
    /** Any greater weight is safe at this revision. */
    double safe_weight = INFINITY;
    std::uint64_t safe_revision = 0;
  };
} // namespace hereditas
