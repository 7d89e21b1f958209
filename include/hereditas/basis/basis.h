#pragma once

#include <algorithm>
#include <array>

namespace hereditas
{
  /** The shape functions of one cell in one direction, on [0, 1]. */
  class Basis
  {
  public:
    /** No basis has more functions, so evaluation never allocates. */
    static constexpr unsigned int max_size = 21;

    /** One number for each function, in extended precision. */
    using ExtendedValues = std::array<long double, max_size>;

    virtual ~Basis() = default;

    virtual unsigned int
    size() const = 0;

    /** Writes the @p derivative -th derivative of every function at @p s to @p values. */
    void
    evaluate(const double s, const unsigned int derivative, double *values) const
    {
      std::copy_n(evaluate_extended(s, derivative).begin(), size(), values);
    }

    /** The same before rounding: a change of basis of high degree cancels up to six digits. */
    virtual ExtendedValues
    evaluate_extended(long double s, unsigned int derivative) const = 0;
  };
} // namespace hereditas
