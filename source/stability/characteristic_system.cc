#include "characteristic_system.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace hereditas::characteristic
{
  namespace
  {
    Complex
    inner_product(const Complex *a, const Complex *b, const std::size_t n)
    {
      Complex sum = 0.;
      for (std::size_t i = 0; i < n; ++i)
        sum += std::conj(a[i]) * b[i];
      return sum;
    }

    double
    length(const Numbers &v)
    {
      return std::sqrt(inner_product(v.data(), v.data(), v.size()).real());
    }

    template <typename Entry>
    Numbers
    product(const dense::BasicMatrix<Entry> &matrix, const Numbers &vector)
    {
      Numbers result(matrix.rows);
      for (std::size_t j = 0; j < matrix.columns; ++j)
        for (std::size_t i = 0; i < matrix.rows; ++i)
          result[i] += matrix(i, j) * vector[j];
      return result;
    }
  } // namespace

  Numbers
  delay_factors(const Complex s, const std::vector<double> &lags)
  {
    Numbers factors;
    for (const double lag : lags)
      factors.push_back(std::exp(-s * lag));
    return factors;
  }

  CoupledSystem::CoupledSystem(std::vector<dense::Matrix> operators)
    : n(operators.front().rows)
    , matrices(std::move(operators))
  {
    for (const dense::Matrix &matrix : matrices)
      {
        const std::vector<double> &entries = matrix.entries;
        norms.push_back(
          std::sqrt(std::inner_product(entries.begin(), entries.end(), entries.begin(), 0.) / n));
      }
  }

  LocalModes
  CoupledSystem::decouple(const Numbers &factors) const
  {
    const dense::Eigensystem eigensystem(combination(0., 1., factors));
    LocalModes modes;
    for (std::size_t j = 0; j < n; ++j)
      {
        const Complex *left = &eigensystem.left(0, j), *right = &eigensystem.right(0, j);
        LocalMode local{eigensystem.values[j], {right, right + n}, {eigensystem.values[j], {}}};
        for (std::size_t k = 0; k < factors.size(); ++k)
          {
            const Complex diagonal =
              inner_product(left, product(matrices[k + 1], local.vector).data(), n) /
              inner_product(left, right, n);
            // A defective eigenvalue has no scalar equation; it is then taken as constant.
            local.mode.delayed.push_back(std::isfinite(std::abs(diagonal)) ? diagonal : 0.);
            local.mode.present -= factors[k] * local.mode.delayed.back();
          }
        modes.push_back(std::move(local));
      }
    return modes;
  }

  std::optional<Complex>
  CoupledSystem::refine(Complex s, Numbers &vector, const std::vector<double> &lags) const
  {
    for (int iteration = 0; iteration < 30 && std::isfinite(std::abs(s)); ++iteration)
      {
        const Numbers factors = delay_factors(s, lags);
        Numbers slopes = factors;
        for (std::size_t k = 0; k < lags.size(); ++k)
          slopes[k] *= -lags[k];
        const dense::ComplexMatrix matrix = combination(s, 1., factors);
        const double residual = length(product(matrix, vector));
        Numbers next = product(combination(1., 0., slopes), vector);
        if (!dense::solve(matrix, next))
          return s;
        const Complex step = 1. / inner_product(vector.data(), next.data(), n);
        const double phase_error = 1. + std::abs(s) * *std::max_element(lags.begin(), lags.end());
        if (residual <= 1e-14 * (std::abs(s) + size(factors) * phase_error) &&
            std::isfinite(residual))
          return std::abs(step) < 1e-6 * std::abs(s) ? s - step : s;
        s -= step;
        const double norm = length(next);
        std::transform(next.begin(), next.end(), vector.begin(),
                       [&](const Complex entry) { return entry / norm; });
      }
    return std::nullopt;
  }

  double
  CoupledSystem::size(const Numbers &factors) const
  {
    double sum = norms[0];
    for (std::size_t k = 0; k < factors.size(); ++k)
      sum += std::abs(factors[k]) * norms[k + 1];
    return sum;
  }

  dense::ComplexMatrix
  CoupledSystem::combination(const Complex diagonal,
                             const double present,
                             const Numbers &factors) const
  {
    dense::ComplexMatrix sum(n, n);
    for (std::size_t k = 0; k < matrices.size(); ++k)
      for (std::size_t i = 0; i < n * n; ++i)
        sum.entries[i] += (k == 0 ? present : factors[k - 1]) * matrices[k].entries[i];
    for (std::size_t i = 0; i < n; ++i)
      sum(i, i) += diagonal;
    return sum;
  }
} // namespace hereditas::characteristic
