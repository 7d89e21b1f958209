#pragma once

#include <hereditas/input/problem.h>

namespace hereditas
{
  /**
   * How the theta scheme amplifies solutions of u_t = a1 Laplace u + a2 Laplace u(t - lag) when m
   * steps make up the lag. With q = lambda lag / m, the mode of an eigenvalue lambda of M^-1 A is
   * multiplied in each step by the roots z of
   *
   *   (1 + theta a1 q) z^(m+1) - (1 - (1 - theta) a1 q) z^m + a2 q (theta z + 1 - theta).
   */
  class Amplification
  {
  public:
    /** Throws InputError for any other equation, for other than Dirichlet parts, or a fine mesh. */
    explicit Amplification(const Problem &problem);

    /**
     * The largest |z| over all modes; the scheme is stable if it is below 1. @p theta is 0 for
     * forward Euler, 1/2 for Crank-Nicolson and 1 for backward Euler. The cost is linear in m > 0.
     */
    double
    spectral_radius(double theta, unsigned int m) const;

  private:
    double a1;
    double a2;
    double lag;
    std::vector<double> eigenvalues;
  };
} // namespace hereditas
