#pragma once

#include <cstddef>
#include <functional>

namespace hereditas::symbolic
{
  /**
   * A sum of integrals over intervals (0, length) whose integrands may behave like a power of r, or
   * vary on any small scale, at r = 0. Each is computed by adaptive Gauss-Kronrod quadrature in the
   * depth log(length / r), where powers become exponentials.
   */
  class GradedQuadrature
  {
  public:
    using Integrand = std::function<void(const double *r, std::size_t n, double *values)>;

    /** @p density multiplies the number of first panels, so that narrower peaks are noticed. */
    explicit GradedQuadrature(unsigned int density);

    /** Adds a known term. Like the integrals so far, it sets the scale for the errors of others. */
    void
    add(double term);

    /** Adds an integral, or NaN if it diverges. */
    void
    add(const Integrand &integrand, double length);

    double
    sum() const
    {
      return total;
    }

  private:
    unsigned int density;
    double total = 0.;

    /** The sum of the integrals of the absolute values. */
    double magnitude = 0.;
  };
} // namespace hereditas::symbolic
