#include <hereditas/basis/gauss.h>

#include <cmath>
#include <stdexcept>

namespace hereditas
{
  namespace
  {
    constexpr long double pi = 3.141592653589793238462643383279502884L;

    /** The Legendre polynomial of degree @p n >= 1 and two derivatives, at @p x in (-1, 1). */
    struct Legendre
    {
      Legendre(const unsigned int n, const long double x)
        : value(x)
      {
        long double previous = 1;
        for (unsigned int k = 1; k < n; ++k)
          {
            const long double next = ((2 * k + 1) * x * value - k * previous) / (k + 1);
            previous = value;
            value = next;
          }
        slope = n * (previous - x * value) / ((1 - x) * (1 + x));
        curvature = (2 * x * slope - n * (n + 1.L) * value) / ((1 - x) * (1 + x));
      }

      long double value, slope, curvature;
    };

    /** Newton's method from a guess @p x that is close enough for it to converge. */
    template <typename Correction>
    long double
    polish_root(long double x, const Correction &correction)
    {
      for (long double step = 1; std::abs(step) > 1e-16L; x -= step)
        step = correction(x);
      return x;
    }
  } // namespace

  template <typename Number>
  GaussRule<Number>
  gauss_rule(const unsigned int n)
  {
    if (n == 0)
      throw std::invalid_argument("a Gauss rule needs at least one point");

    const auto correction = [n](const long double x) {
      const Legendre p(n, x);
      return p.value / p.slope;
    };

    GaussRule<Number> rule{std::vector<Number>(n), std::vector<Number>(n)};
    for (unsigned int i = 0; 2 * i < n; ++i)
      {
        const long double x = polish_root(std::cos(pi * (i + 0.75L) / (n + 0.5L)), correction);
        const long double slope = Legendre(n, x).slope;
        rule.points[i] = (1 - x) / 2;
        rule.points[n - 1 - i] = (1 + x) / 2;
        rule.weights[i] = rule.weights[n - 1 - i] = 1 / ((1 - x) * (1 + x) * slope * slope);
      }
    return rule;
  }

  template GaussRule<double>
  gauss_rule(unsigned int);

  template GaussRule<long double>
  gauss_rule(unsigned int);

  std::vector<double>
  lobatto_points(const unsigned int n)
  {
    if (n < 2)
      throw std::invalid_argument("there are at least two Gauss-Lobatto points");

    const auto correction = [n](const long double x) {
      const Legendre p(n - 1, x);
      return p.slope / p.curvature;
    };

    std::vector<double> points(n, 0.);
    points.back() = 1.;
    for (unsigned int i = 1; 2 * i < n; ++i)
      {
        const long double x = polish_root(std::cos(pi * (i + 0.25L) / (n - 0.5L)), correction);
        points[i] = (1 - x) / 2;
        points[n - 1 - i] = (1 + x) / 2;
      }
    return points;
  }
} // namespace hereditas
