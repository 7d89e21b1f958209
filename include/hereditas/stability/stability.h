#pragma once

#include <hereditas/input/problem.h>

#include <complex>

namespace hereditas
{
  /** What the roots of det(s M + A_0 + sum_k A_k exp(-s lag_k)) = 0 say about a problem. */
  struct Stability
  {
    enum class Verdict
    {
      stable,
      marginal,
      unstable,

      /** The root is too uncertain to tell. */
      undecided
    };

    enum class Method
    {
      /** One scalar equation for each eigenvalue of a matrix. */
      all_modes,

      /** Those of the least and the largest eigenvalue, which decide. */
      extreme_modes,

      /** Newton's method for matrices that have no eigenvectors in common. */
      coupled
    };

    /** Its imaginary part is not negative. */
    std::complex<double> rightmost_root;

    /** Not zero if the search was cut short, or if rounding errors move the root visibly. */
    double unsearched_width = 0.;
    double rounding_error = 0.;

    Verdict verdict = Verdict::undecided;
    bool stable_for_every_lag = false;

    /** For one delay: the least lag at which the problem is not stable, if there is one. */
    std::optional<double> critical_lag;

    /** The largest stable step if the problem is stable for every lag; else see the report. */
    double forward_euler_step = 0.;

    Method method = Method::all_modes;

    /** Without those on Dirichlet boundaries. */
    std::size_t n_unknowns = 0;
  };

  /**
   * Throws InputError unless the problem is linear, of order 1, free of memory terms, has constant
   * coefficients and lags, and is small enough. All ranks call this together.
   */
  Stability
  analyze_stability(const Problem &problem);

  /** The result of analyze_stability() in words. */
  std::string
  stability_report(const Problem &problem);
} // namespace hereditas
