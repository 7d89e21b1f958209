#pragma once

#include <hereditas/expression/expression.h>

#include <array>
#include <complex>
#include <memory>
#include <optional>
#include <vector>

namespace hereditas
{
  /** The highest degree of a polynomial that a kernel is integrated against. */
  constexpr unsigned int max_moment = 7;

  /** The ages from youngest to youngest + length. */
  struct AgeInterval
  {
    double youngest;
    double length;
  };

  /**
   * Entry m is the integral of K(age) s^m over an AgeInterval, where s runs with time: from 0 at
   * the oldest age to 1 at the youngest.
   */
  using Moments = std::array<double, max_moment + 1>;

  /** K(age) = sum of Re(weight exp(-rate age)), for ages from youngest_age on. */
  struct ExponentialSum
  {
    /** A complex mode stands for itself and its conjugate. */
    struct Mode
    {
      std::complex<double> rate;
      std::complex<double> weight;
    };

    /** By increasing real part of the rate. */
    std::vector<Mode> modes;
    double youngest_age = 0.;
  };

  /** The weight with which an integral over the past counts each age. */
  class Kernel
  {
  public:
    virtual ~Kernel() = default;

    /** The moments up to @p degree of every interval, for the present time @p time. */
    virtual void
    moments(double time,
            const std::vector<AgeInterval> &intervals,
            unsigned int degree,
            std::vector<Moments> &result) const = 0;

    /** A sum that was checked against the kernel to the relative @p tolerance, if one is found. */
    virtual std::optional<ExponentialSum>
    exponentials(double tolerance) const = 0;
  };

  /** age^-alpha / Gamma(1 - alpha). Its exponentials cover @p youngest_age to @p oldest_age. */
  std::unique_ptr<Kernel>
  make_caputo_kernel(double alpha, double youngest_age, double oldest_age);

  /**
   * A formula in age and perhaps t, for ages up to @p oldest_age and times up to @p end_time.
   * Throws InputError if it is not finite or not integrable there.
   */
  std::unique_ptr<Kernel>
  make_formula_kernel(const Expression &formula, double oldest_age, double end_time);

  /** Entry m, up to @p degree, is the integral of exp(-z (1 - s)) s^m over [0, 1]. */
  std::array<std::complex<double>, max_moment + 1>
  exponential_moments(std::complex<double> z, unsigned int degree);
} // namespace hereditas
