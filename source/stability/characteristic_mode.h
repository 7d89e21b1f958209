#pragma once

#include <complex>
#include <cstddef>
#include <vector>

/** Roots of the characteristic equations of linear delay equations. */
namespace hereditas::characteristic
{
  using Complex = std::complex<double>;

  /** The equation u' + present u + sum_k delayed_k u(t - lag_k) = 0. */
  struct Mode
  {
    Complex present;
    std::vector<Complex> delayed;

    /** The sum of the moduli of the delayed coefficients. */
    double
    feedback() const;

    bool
    stable_for_every_lag() const;

    /** The longest step that keeps forward Euler stable for every lag, if the equation is. */
    double
    forward_euler_limit() const;

    /** With the lag, the equation has the root i * frequency. */
    struct Crossing
    {
      double lag;
      double frequency;
    };

    /** For one delay: the least lag for each frequency at which a root can be imaginary. */
    std::vector<Crossing>
    crossings() const;
  };

  struct Root
  {
    Complex value;

    /** No root has a larger real part. It is that of `value` unless the search was cut short. */
    double bound;

    /** A rate of the equation, beside which a real part can be called small. */
    double scale;

    /** The mode that has this root. */
    std::size_t mode;
  };

  /**
   * The rightmost root of s + present + sum_k delayed_k exp(-s lag_k) over all @p modes, of which
   * there is at least one. The search examines about @p effort rectangles at most.
   */
  Root
  rightmost_root(const std::vector<Mode> &modes,
                 const std::vector<double> &lags,
                 double effort = 2e7);
} // namespace hereditas::characteristic
