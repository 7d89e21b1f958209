// E(z) is the inverse Laplace transform of s^(alpha - beta) / (s^alpha - z) at time 1. Near z = 0
// and far from it, power series give E and its derivatives. In between, the trapezoidal rule runs
// along a parabola around the negative axis. Its error due to the poles s^alpha = z is known in
// closed form, so one contour serves every z and its nodes are computed once for each alpha and
// beta. Extended precision absorbs the cancellation for alpha near 1.

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <deque>
#include <vector>

#include "special_functions.h"

namespace hereditas::symbolic
{
  namespace
  {
    using Real = long double;
    using Complex = std::complex<Real>;

    constexpr Real long_pi = 3.14159265358979323846264338327950288L;

    /** The table for these parameters, from among the few most recently built. */
    template <typename Table>
    const Table &
    cached(const Real alpha, const Real beta)
    {
      struct Entry
      {
        Real alpha, beta;
        Table table;
      };
      constexpr std::size_t capacity = 32;
      thread_local std::deque<Entry> entries;

      for (const Entry &entry : entries)
        if (entry.alpha == alpha && entry.beta == beta)
          return entry.table;
      if (entries.size() == capacity)
        entries.pop_back();
      entries.push_front({alpha, beta, Table(alpha, beta)});
      return entries.front().table;
    }

    /** The sum of z^k / gamma(beta + step k). Its users see to it that terms fall like 3^-k. */
    class Series
    {
    public:
      Series(const Real step, const Real beta)
      {
        for (int k = 0; k < n_terms; ++k)
          {
            const Real argument = beta + step * k;
            const bool at_pole = argument <= 0 && argument == std::floor(argument);
            coefficients[k] = at_pole ? 0 : 1 / std::tgamma(argument);
          }
      }

      /** A derivative of the series in z. */
      Real
      ascending(const Real z, const int n_derivatives) const
      {
        Real sum = 0;
        for (int k = n_terms - 1; k >= n_derivatives; --k)
          sum = sum * z + coefficients[k] * falling_factorial(k, n_derivatives);
        return sum;
      }

      /** A derivative in z of the series in 1/z without its constant term. */
      Real
      descending(const Real z, const int n_derivatives) const
      {
        const Real inverse = 1 / z;
        Real sum = 0;
        for (int k = n_terms - 1; k >= 1; --k)
          sum = (sum + coefficients[k] * falling_factorial(-k, n_derivatives)) * inverse;
        for (int i = 0; i < n_derivatives; ++i)
          sum *= inverse;
        return sum;
      }

    private:
      static double
      falling_factorial(const int k, const int n)
      {
        double product = 1;
        for (int i = 0; i < n; ++i)
          product *= k - i;
        return product;
      }

      static constexpr int n_terms = 48;
      std::array<Real, n_terms> coefficients{};
    };

    /** The root of s^alpha = z in the closed upper half of the cut plane. */
    class Pole
    {
    public:
      static bool
      exists(const Real alpha, const Real z)
      {
        return z > 0 || alpha > 1;
      }

      Pole(const Real alpha, const Real z)
        : alpha(alpha)
        , logarithm(std::log(std::abs(z)) / alpha, z > 0 ? 0 : long_pi / alpha)
      {
      }

      Complex
      square_root() const
      {
        return std::exp(logarithm / Real(2));
      }

      /** The real part of this is the sum of the residues here and at the conjugate pole. */
      Complex
      residues(const Real beta) const
      {
        const Real multiplicity = logarithm.imag() == 0 ? 1 : 2;
        // The rounding of pi must not damp or amplify the pure oscillation of alpha = 2.
        const Complex position = std::exp(logarithm);
        const Complex exponent(alpha == 2 && multiplicity == 2 ? 0 : position.real(),
                               position.imag());
        return multiplicity / alpha * std::exp(exponent + (1 - beta) * logarithm);
      }

    private:
      Real alpha;
      Complex logarithm;
    };

    /** The trapezoidal rule on s = scale w^2 with Re w = 1. */
    class Contour
    {
    public:
      Contour(const Real alpha, const Real beta)
        : alpha(alpha)
        , beta(beta)
        , scale(std::max(Real(2), beta - alpha)) // through the saddle point if beta is large
        , frequency(50 + 4 * scale)
      {
        const Real spacing = 2 * long_pi / frequency;
        Real largest_weight = 0;
        for (unsigned int k = 0;; ++k)
          {
            const Complex w(1, k * spacing / 2);
            const Complex s = scale * w * w, log_s = std::log(s);
            const Real share = (k == 0 ? 1 : 2) * spacing * scale / long_pi;
            const Complex weight = share * w * std::exp(s + (alpha - beta) * log_s);
            grids[k % 2].push_back({std::exp(alpha * log_s), weight});

            largest_weight = std::max(largest_weight, std::abs(weight));
            if (std::abs(weight) <= 1e-22L * largest_weight)
              break;
          }
      }

      Real
      value(const Real z) const
      {
        if (!Pole::exists(alpha, z))
          return sum(0, z);

        // A pole this near the branch cut does less harm than the branch point itself.
        const Pole pole(alpha, z);
        const Complex w = pole.square_root() / std::sqrt(scale);
        if (w.real() * frequency <= 2 * std::max(beta, Real(0)))
          return sum(0, z);

        // Of the two interlaced grids, take the one whose nodes keep away from the pole.
        const Complex phase = std::exp(frequency * (Real(1) - w));
        const bool shifted = phase.real() > 0;
        const Complex share = Real(1) / (Real(1) + (shifted ? phase : -phase));
        return sum(shifted ? 1 : 0, z) + (share * pole.residues(beta)).real();
      }

    private:
      struct Sample
      {
        Complex s_to_alpha, weight;
      };

      Real
      sum(const unsigned int grid, const Real z) const
      {
        Real total = 0;
        for (const auto &[s_to_alpha, weight] : grids[grid])
          {
            const Real re = s_to_alpha.real() - z, im = s_to_alpha.imag();
            total += (weight.real() * re + weight.imag() * im) / (re * re + im * im);
          }
        return total;
      }

      Real alpha, beta, scale;

      /** 2 pi over the spacing of the nodes. The rule's error is about exp(-frequency). */
      Real frequency;

      std::array<std::vector<Sample>, 2> grids;
    };

    /** Applies alpha E'[beta] = E[alpha + beta - 1] - (beta - 1) E[alpha + beta] to @p value. */
    template <typename Function>
    Real
    differentiate(const Real alpha, const Real beta, const int n_derivatives, const Function &value)
    {
      if (n_derivatives == 0)
        return value(beta);
      Real sum = differentiate(alpha, alpha + (beta - 1), n_derivatives - 1, value);
      if (beta != 1)
        sum -= (beta - 1) * differentiate(alpha, alpha + beta, n_derivatives - 1, value);
      return sum / alpha;
    }

    Real
    evaluate(const double alpha, const double beta, const Real z, const int n_derivatives)
    {
      const auto derivative_of = [&](const auto &value) {
        return differentiate(alpha, beta, n_derivatives, value);
      };

      // Only here does E decay faster than every power, which no quadrature could follow.
      if (alpha == 1 && beta <= 1 && beta == std::floor(beta))
        return derivative_of([&](const Real b) { return std::pow(z, 1 - b) * std::exp(z); });

      // Successive coefficients of either series differ by a factor of about this, or less.
      const double growth = std::pow(std::abs(beta) + 18 * alpha + 1, alpha);
      if (std::abs(z) < 0.3)
        return cached<Series>(alpha, beta).ascending(z, n_derivatives);
      if (std::abs(z) < 3 * growth)
        return derivative_of([&](const Real b) { return cached<Contour>(alpha, b).value(z); });

      Real sum = -cached<Series>(-alpha, beta).descending(z, n_derivatives);
      if (Pole::exists(alpha, z))
        sum +=
          derivative_of([pole = Pole(alpha, z)](const Real b) { return pole.residues(b).real(); });
      return sum;
    }
  } // namespace

  double
  mittag_leffler(const double alpha, const double beta, const double z, const int n_derivatives)
  {
    if (!(alpha > 0 && alpha <= 2 && std::abs(beta) <= max_function_order) || std::isnan(z))
      return not_a_number;
    if (z == -infinity)
      return alpha < 2 ? 0 : not_a_number;

    // E grows like exp(z^(1/alpha)), and beyond this not even the largest beta tames it.
    constexpr double overflow_exponent = 11000;
    if (z > 1 && std::pow(z, 1 / alpha) > overflow_exponent)
      return infinity;
    return static_cast<double>(evaluate(alpha, beta, z, n_derivatives));
  }
} // namespace hereditas::symbolic
