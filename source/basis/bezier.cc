#include <hereditas/base/format.h>
#include <hereditas/basis/bezier.h>

#include <cmath>
#include <limits>

#include "common.h"

// C- and H-Bezier functions of degree n are stored as their derivatives d_0, ..., d_n at the
// midpoint. With t = s - 1/2,
//
//   f = sum_(j < n-1) d_j t^j / j!  +  d_(n-1) G_(n-1)(t)  +  d_n G_n(t),
//   G_m(t) = sum_k (+-alpha^2)^k t^(m+2k) / (m+2k)!.
//
// G_m is the tail of the series of cos, sin, cosh or sinh. It tends to t^m / m! as alpha -> 0 and
// has only terms of one sign in the hyperbolic case, so nothing cancels at either end of the range
// of alpha. Since G_m' = G_(m-1), integration and differentiation just shift the d_j.

namespace hereditas
{
  namespace
  {
    using Values = Basis::ExtendedValues;

    Values
    bernstein(const unsigned int degree, const long double s, const unsigned int derivative)
    {
      Values values{};
      if (derivative > degree)
        return values;

      const unsigned int lowered = degree - derivative;
      values[0] = 1;
      for (unsigned int i = 0; i < lowered; ++i)
        values[i + 1] = values[i] * (lowered - i) / (i + 1) * s;
      long double power = 1;
      for (unsigned int i = lowered; i-- > 0;)
        values[i] *= (power *= 1 - s);

      // (B_i^n)' = n (B_(i-1)^(n-1) - B_i^(n-1))
      for (unsigned int n = lowered + 1; n <= degree; ++n)
        for (unsigned int i = n + 1; i-- > 0;)
          values[i] = n * ((i > 0 ? values[i - 1] : 0) - values[i]);
      return values;
    }

    /** G_m(t), for negative m too. */
    long double
    series_tail(const long double signed_square, const int m, const long double t)
    {
      if (m < 0)
        return signed_square * series_tail(signed_square, m + 2, t);

      long double term = 1;
      for (int k = 1; k <= m; ++k)
        term *= t / k;

      const long double ratio = signed_square * t * t;
      long double sum = 0;
      for (int k = m + 1;
           std::abs(term) > std::numeric_limits<long double>::epsilon() / 4 * std::abs(sum); k += 2)
        {
          sum += term;
          term *= ratio / (k * (k + 1));
        }
      return sum;
    }

    /** The factors of d_0, ..., d_n in a derivative of f at t; -1 gives the integral from 0. */
    Values
    generators(const long double signed_square,
               const int n,
               const long double t,
               const int derivative)
    {
      Values values{};
      long double monomial = 1;
      for (int j = derivative; j < n - 1; ++j)
        {
          if (j >= 0)
            values[j] = monomial;
          monomial *= t / (j - derivative + 1);
        }
      for (const int j : {n - 1, n})
        values[j] = series_tail(signed_square, j - derivative, t);
      return values;
    }

    /**
     * Sets the last function, G_n(s) / G_n(1), and its mirror image. The recursion would give them
     * too, but for steep functions it multiplies their error by alpha at each degree.
     */
    void
    set_end_functions(const long double signed_square, std::vector<Values> &functions)
    {
      const int n = static_cast<int>(functions.size()) - 1;
      const long double end_value = series_tail(signed_square, n, 1);
      for (int j = 0; j <= n; ++j)
        {
          functions[n][j] = series_tail(signed_square, n - j, 0.5L) / end_value;
          functions[0][j] = j % 2 == 0 ? functions[n][j] : -functions[n][j];
        }
    }

    /** The defining recursion Z_i^n = I_(i-1) - I_i, with I_i the normalised integral of Z_i. */
    std::vector<Values>
    raise_degree(const long double signed_square, const std::vector<Values> &lower)
    {
      const int n = static_cast<int>(lower.size());
      const Values at_0 =
        internal::change_basis(lower, generators(signed_square, n - 1, -0.5L, -1));
      const Values at_1 = internal::change_basis(lower, generators(signed_square, n - 1, 0.5L, -1));

      std::vector<Values> functions(n + 1);
      for (int i = 1; i < n; ++i)
        for (int j = 0; j < n; ++j)
          functions[i][j + 1] =
            lower[i - 1][j] / (at_1[i - 1] - at_0[i - 1]) - lower[i][j] / (at_1[i] - at_0[i]);

      // Taking d_0 from Z_i(0) = 0 keeps the shape of a function that is tiny throughout.
      const Values offsets =
        internal::change_basis(functions, generators(signed_square, n, -0.5L, 0));
      for (int i = 1; i < n; ++i)
        functions[i][0] = -offsets[i];

      set_end_functions(signed_square, functions);
      return functions;
    }
  } // namespace

  BezierBasis::BezierBasis(const BezierKind kind,
                           const unsigned int degree,
                           const double shape_parameter)
    : degree(degree)
    , signed_square((kind == BezierKind::circular ? -1.L : 1.L) * shape_parameter * shape_parameter)
  {
    const double largest = largest_shape_parameter(kind, degree);
    if (!(shape_parameter >= 0 && shape_parameter <= largest))
      throw std::invalid_argument("the shape parameter must be from 0 to " + exact_text(largest) +
                                  ", not " + exact_text(shape_parameter));
    if (shape_parameter == 0)
      return;

    midpoint_derivatives.resize(2);
    set_end_functions(signed_square, midpoint_derivatives);
    while (midpoint_derivatives.size() <= degree)
      midpoint_derivatives = raise_degree(signed_square, midpoint_derivatives);
  }

  unsigned int
  BezierBasis::size() const
  {
    return degree + 1;
  }

  Basis::ExtendedValues
  BezierBasis::evaluate_extended(const long double s, const unsigned int derivative) const
  {
    // All kinds have the same end values. Exact ones keep interior functions off a cell's faces.
    if (midpoint_derivatives.empty() || (derivative == 0 && (s == 0 || s == 1)))
      return bernstein(degree, s, derivative);

    return internal::change_basis(midpoint_derivatives,
                                  generators(signed_square, degree, s - 0.5L, derivative));
  }

  unsigned int
  BezierBasis::quadrature_points() const
  {
    // A product is a polynomial of twice the degree times, at worst, exp(2 alpha s) or its circular
    // counterpart. Their k-th Chebyshev coefficients are Bessel functions of alpha, which obey the
    // Chernoff bound below. Each further point integrates two more of them.
    const double alpha = std::sqrt(std::abs(signed_square));
    const auto log_coefficient = [&](const double k) {
      return std::hypot(alpha, k) - k * std::asinh(k / alpha) - (signed_square > 0 ? alpha : 0.);
    };

    unsigned int extra = 1;
    while (alpha > 0 && log_coefficient(2. * extra) > std::log(1e-15))
      ++extra;
    return degree + extra;
  }

  double
  largest_shape_parameter(const BezierKind kind, const unsigned int degree)
  {
    if (kind == BezierKind::polynomial)
      {
        internal::check_degree("Bernstein polynomials", degree, 1, Basis::max_size - 1);
        return 0.;
      }

    internal::check_degree("C- and H-Bezier functions", degree, 2, 10);
    if (kind == BezierKind::hyperbolic)
      return 200.;

    // The functions of degrees 3 and 4 become linearly dependent at 2 pi.
    return degree == 2 ? M_PI : 6.;
  }
} // namespace hereditas
