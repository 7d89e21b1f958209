#include <hereditas/base/dense_matrix.h>
#include <hereditas/base/error.h>
#include <hereditas/basis/dual_bernstein.h>
#include <hereditas/basis/gauss.h>

#include <cmath>

#include "common.h"

namespace hereditas
{
  namespace
  {
    /** Zero unless 0 <= k <= n. */
    long double
    binomial(const int n, const int k)
    {
      if (k < 0 || k > n)
        return 0;
      long double result = 1;
      for (int i = 0; i < k; ++i)
        result = result * (n - i) / (i + 1);
      return result;
    }

    int
    alternating_sign(const int k)
    {
      return k % 2 == 0 ? 1 : -1;
    }

    /** Coefficient i of P_k(2 s - 1) in the Bernstein basis of degree n. */
    long double
    legendre_in_bernstein(const int n, const int k, const int i)
    {
      long double sum = 0;
      for (int j = 0; j <= k; ++j)
        sum += alternating_sign(k + j) * binomial(k, j) * binomial(k, j) * binomial(n - k, i - j);
      return sum / binomial(n, i);
    }

    /** P_k(2 s - 1) for k = 0, ..., degree. */
    Basis::ExtendedValues
    legendre_values(const unsigned int degree, const long double s)
    {
      Basis::ExtendedValues p{{1, 2 * s - 1}};
      for (unsigned int k = 1; k < degree; ++k)
        p[k + 1] = ((2 * k + 1) * p[1] * p[k] - k * p[k - 1]) / (k + 1);
      return p;
    }
  } // namespace

  OperationalMatrix
  bernstein_derivative_matrix(const unsigned int degree, const unsigned int p, const double length)
  {
    if (!(length > 0))
      throw std::invalid_argument("the length of the interval must be positive");

    const int n = degree;
    const int order = std::min(p, degree + 1); // All higher derivatives are zero too.
    long double factor = 1;
    for (int k = 0; k < order; ++k)
      factor *= k - n;

    const auto entry = [&](const int i, const int j) {
      long double sum = 0;
      for (int k = 0; k <= order; ++k)
        sum += alternating_sign(k) * binomial(order, k) * binomial(n - order, i - k) *
               binomial(order, j - i + k);
      return factor * sum / binomial(n, j) / std::pow(static_cast<long double>(length), order);
    };
    return {degree + 1, std::min(p, degree), entry};
  }

  OperationalMatrix
  bernstein_operator(const unsigned int degree,
                     const double diffusion,
                     const double velocity,
                     const double reaction,
                     const double length)
  {
    const OperationalMatrix d1 = bernstein_derivative_matrix(degree, 1, length);
    const OperationalMatrix d2 = bernstein_derivative_matrix(degree, 2, length);
    const auto entry = [&](const unsigned int i, const unsigned int j) {
      return -diffusion * d2(j, i) + velocity * d1(j, i) + (i == j ? reaction : 0.);
    };
    return {degree + 1, 2, entry};
  }

  OperationalMatrix
  dual_bernstein_operator(const unsigned int degree,
                          const double diffusion,
                          const double velocity,
                          const double reaction,
                          const double length)
  {
    internal::check_degree("the dual-Bernstein method", degree, 2, Basis::max_size - 1);

    const OperationalMatrix whole =
      bernstein_operator(degree, diffusion, velocity, reaction, length);
    const auto entry = [&](const unsigned int i, const unsigned int j) {
      return whole(i + 1, j + 1);
    };
    return {degree - 1, whole.half_bandwidth(), entry};
  }

  double
  critical_order(const unsigned int degree,
                 const double diffusion,
                 const double velocity,
                 const double reaction,
                 const double length)
  {
    const OperationalMatrix band =
      dual_bernstein_operator(degree, diffusion, velocity, reaction, length);
    const int n = band.size();
    dense::Matrix matrix(n, n);
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i)
        {
          if (!std::isfinite(band(i, j)))
            throw std::invalid_argument("the dual-Bernstein operator is not finite");
          matrix(i, j) = band(i, j);
        }

    double largest_angle = 0;
    for (const std::complex<double> value : dense::eigenvalues(std::move(matrix)))
      if (value != 0.)
        largest_angle = std::max(largest_angle, std::abs(std::arg(value)));
    return 2 * (1 - largest_angle / M_PI);
  }

  DualBernstein::DualBernstein(const unsigned int degree)
  {
    internal::check_degree("dual Bernstein polynomials", degree, 1, Basis::max_size - 1);

    legendre_coefficients.resize(degree + 1);
    for (unsigned int i = 0; i <= degree; ++i)
      for (unsigned int k = 0; k <= degree; ++k)
        legendre_coefficients[i][k] = (2 * k + 1) * legendre_in_bernstein(degree, k, i);

    const auto rule = gauss_rule<long double>(std::max(20U, degree + 6));
    gauss_points.assign(rule.points.begin(), rule.points.end());
    for (unsigned int q = 0; q < rule.points.size(); ++q)
      {
        weighted_values.push_back(
          internal::change_basis(legendre_coefficients, legendre_values(degree, rule.points[q])));
        for (long double &value : weighted_values.back())
          value *= rule.weights[q];
      }
  }

  const std::vector<double> &
  DualBernstein::points() const
  {
    return gauss_points;
  }

  std::vector<double>
  DualBernstein::moments(const double *values_at_points) const
  {
    std::vector<double> result(legendre_coefficients.size());
    for (unsigned int i = 0; i < result.size(); ++i)
      {
        long double sum = 0;
        for (unsigned int q = 0; q < gauss_points.size(); ++q)
          sum += weighted_values[q][i] * values_at_points[q];
        result[i] = sum;
      }
    return result;
  }

  std::vector<double>
  DualBernstein::values(const double s) const
  {
    const unsigned int size = legendre_coefficients.size();
    const auto result = internal::change_basis(legendre_coefficients, legendre_values(size - 1, s));
    return {result.begin(), result.begin() + size};
  }

  double
  DualBernstein::coefficient(const unsigned int i, const unsigned int j) const
  {
    // d_ij = (psi_i, psi_j), and the Legendre polynomials are orthogonal.
    long double sum = 0;
    for (unsigned int k = 0; k < legendre_coefficients.size(); ++k)
      sum += legendre_coefficients.at(i)[k] * legendre_coefficients.at(j)[k] / (2 * k + 1);
    return sum;
  }
} // namespace hereditas
