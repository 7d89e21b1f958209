#pragma once

#include <hereditas/algebra/dense.h>
#include <hereditas/basis/dual_bernstein.h>

#include <boost/math/special_functions/binomial.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

/** The condition numbers that the paper of step 5 compares. */
namespace hereditas::steps
{
  /** The largest column sums of a matrix and of its inverse give cond(A^T) in the maximum norm. */
  inline double
  transposed_condition(const OperationalMatrix &matrix)
  {
    const unsigned int n = matrix.size();
    std::vector<double> entries(n * n);
    for (unsigned int k = 0; k < entries.size(); ++k)
      entries[k] = matrix(k / n, k % n);
    double norm = 0., inverse_norm = 0.;
    for (unsigned int j = 0; j < n; ++j)
      {
        std::vector<double> column(n, 0.);
        column[j] = 1.;
        if (!dense::solve(entries, column))
          return INFINITY;
        double sum = 0., inverse_sum = 0.;
        for (unsigned int i = 0; i < n; ++i)
          {
            sum += std::abs(matrix(i, j));
            inverse_sum += std::abs(column[i]);
          }
        norm = std::max(norm, sum);
        inverse_norm = std::max(inverse_norm, inverse_sum);
      }
    return norm * inverse_norm;
  }

  /** Of the Hilbert matrix, from its inverse in closed form: elimination would lose all digits. */
  inline double
  hilbert_condition(const unsigned int n)
  {
    const auto choose = [](const unsigned int a, const unsigned int b) {
      return boost::math::binomial_coefficient<double>(a, b);
    };
    double norm = 0., inverse_norm = 0.;
    for (unsigned int i = 1; i <= n; ++i)
      {
        double sum = 0.;
        for (unsigned int j = 1; j <= n; ++j)
          sum += (i + j - 1) * choose(n + i - 1, n - j) * choose(n + j - 1, n - i) *
                 std::pow(choose(i + j - 2, i - 1), 2);
        norm += 1. / i;
        inverse_norm = std::max(inverse_norm, sum);
      }
    return norm * inverse_norm;
  }
} // namespace hereditas::steps
