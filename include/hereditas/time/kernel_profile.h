#pragma once

#include <hereditas/model/model.h>

#include <limits>

namespace hereditas
{
  /** The rough size and shape of a memory kernel, from samples at ages that grow geometrically. */
  class KernelProfile
  {
  public:
    KernelProfile(const Reading &memory, double end_time);

    /** About the integral of |K| up to @p age. */
    double
    mass(double age = std::numeric_limits<double>::infinity()) const;

    bool
    is_never_negative() const
    {
      return never_negative;
    }

    /** Whether it is positive, falling and convex. Such a kernel only takes energy out. */
    bool
    is_dissipative() const
    {
      return dissipative;
    }

  private:
    /** Increasing ages, and the mass up to each. */
    std::vector<double> ages, masses;

    bool never_negative = true;
    bool dissipative;
  };
} // namespace hereditas
