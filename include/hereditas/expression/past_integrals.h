#pragma once

#include <hereditas/expression/expression.h>

// Integrals over the past of a formula f in t, and perhaps in space, as opaque formulas. Adaptive
// quadrature gives about 12 digits of the integral of the absolute value, also across kinks and
// jumps and with weak singularities at age 0 and at t = 0. A formula in t alone is integrated once
// for each time, any other once for each point.

namespace hereditas
{
  /**
   * The Caputo derivative from t = 0, for 0 < @p order <= 1. For an order below 1 its value at
   * t = 0 is the limit from the right, or zero if that is infinite.
   */
  Expression
  caputo_derivative(const Expression &f, double order);

  /** The integral of kernel(age) f(t - age) over the ages from 0 to t, or to @p window if less. */
  Expression
  memory_integral(const Expression &kernel, const Expression &f, std::optional<double> window);

  /** The rest of the window: the same integral over the ages from t to @p window, if any. */
  Expression
  history_integral(const Expression &kernel, const Expression &f, double window);
} // namespace hereditas
