#pragma once

#include <vector>

namespace hereditas
{
  /** A quadrature rule on [0, 1] with increasing points. */
  template <typename Number>
  struct GaussRule
  {
    std::vector<Number> points, weights;
  };

  /** The Gauss-Legendre rule with @p n >= 1 points, for `double` and `long double`. */
  template <typename Number = double>
  GaussRule<Number>
  gauss_rule(unsigned int n);

  /** The @p n >= 2 Gauss-Lobatto points of [0, 1], in increasing order. */
  std::vector<double>
  lobatto_points(unsigned int n);
} // namespace hereditas
