#pragma once

#include <limits>

namespace hereditas::symbolic
{
  constexpr double pi = 3.14159265358979323846;
  constexpr double infinity = std::numeric_limits<double>::infinity();
  constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

  /** Bounds the order of bessel_j() and the beta of mittag_leffler(), whose cost grows with it. */
  constexpr double max_function_order = 1000.;

  // None of these throws: outside its domain each gives NaN.

  double
  bessel_j(double order, double x);

  /** The derivative of log(gamma(x)) of order @p n + 1. */
  double
  polygamma(int n, double x);

  /** A derivative in @p z of the sum of z^k / gamma(alpha k + beta), for 0 < alpha <= 2. */
  double
  mittag_leffler(double alpha, double beta, double z, int n_derivatives);
} // namespace hereditas::symbolic
