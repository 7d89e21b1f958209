#include <hereditas/basis/dual_bernstein.h>

#include <gtest/gtest.h>

#include "sampling.h"
#include "support/published_tables.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::test;

  long double
  choose(const unsigned int n, const unsigned int k)
  {
    return std::round(std::tgamma(n + 1.L) / std::tgamma(k + 1.L) / std::tgamma(n - k + 1.L));
  }

  /** In the maximum norm, by Gauss-Jordan elimination without pivoting. */
  template <typename Entry>
  double
  condition_number(const unsigned int n, const Entry &entry)
  {
    std::vector rows(n, std::vector<long double>(2 * n));
    for (unsigned int i = 0; i < n; ++i)
      {
        for (unsigned int j = 0; j < n; ++j)
          rows[i][j] = entry(i, j);
        rows[i][n + i] = 1;
      }
    const auto norm = [&](const unsigned int first_column) {
      long double largest = 0;
      for (const auto &row : rows)
        {
          long double sum = 0;
          for (unsigned int j = 0; j < n; ++j)
            sum += std::abs(row[first_column + j]);
          largest = std::max(largest, sum);
        }
      return largest;
    };

    const long double matrix_norm = norm(0);
    for (unsigned int k = 0; k < n; ++k)
      for (unsigned int i = 0; i < n; ++i)
        {
          const long double factor = (i == k ? rows[k][k] - 1 : rows[i][k]) / rows[k][k];
          for (unsigned int j = 0; j < 2 * n; ++j)
            rows[i][j] -= factor * rows[k][j];
        }
    return matrix_norm * norm(n);
  }

  TEST(BernsteinDerivatives, ArePowersOfTheFirstAndNilpotent)
  {
    for (const int n : {1, 2, 5, 14, 20})
      {
        const auto first = bernstein_derivative_matrix(n, 1);
        for (int p = 0; p <= n + 1; ++p)
          {
            const auto current = bernstein_derivative_matrix(n, p);
            const auto next = bernstein_derivative_matrix(n, p + 1);
            for (int i = 0; i <= n; ++i)
              for (int j = 0; j <= n; ++j)
                {
                  double product = 0;
                  double scale = 0;
                  for (int k = 0; k <= n; ++k)
                    {
                      product += current(i, k) * first(k, j);
                      scale += std::abs(current(i, k) * first(k, j));
                    }
                  EXPECT_NEAR(next(i, j), product, 1e-14 * scale) << n << ", " << p;
                  EXPECT_TRUE(p < n || next(i, j) == 0);
                }
          }
      }
  }

  TEST(BernsteinDerivatives, AreBandedAndSymmetricWithZeroColumnSums)
  {
    for (const int n : {4, 9, 20})
      for (int p = 1; p <= 4; ++p)
        {
          const auto matrix = bernstein_derivative_matrix(n, p);
          EXPECT_EQ(matrix.half_bandwidth(), static_cast<unsigned int>(p));
          EXPECT_NE(matrix(p, 0), 0.);
          for (int j = 0; j <= n; ++j)
            {
              double sum = 0;
              for (int i = 0; i <= n; ++i)
                {
                  sum += matrix(i, j);
                  EXPECT_TRUE(std::abs(i - j) <= p || matrix(i, j) == 0);
                  EXPECT_EQ(matrix(n - i, n - j), std::pow(-1, p) * matrix(i, j));
                }
              EXPECT_EQ(sum, 0.);
            }
        }
  }

  TEST(BernsteinDerivatives, MatchThePrintedRowsOnALongerInterval)
  {
    const int n = 9;
    const auto first = bernstein_derivative_matrix(n, 1, 2.);
    const auto second = bernstein_derivative_matrix(n, 2, 2.);
    for (int i = 2; i + 2 <= n; ++i)
      {
        EXPECT_EQ(2 * first(i, i - 1), n - i + 1);
        EXPECT_EQ(2 * first(i, i), 2 * i - n);
        EXPECT_EQ(2 * first(i, i + 1), -(i + 1));
        EXPECT_EQ(4 * second(i, i), n * n - 6 * n * i + 6 * i * i - n);
        EXPECT_EQ(4 * second(i, i + 2), (i + 1) * (i + 2));
      }
  }

  TEST(DualBernsteinFunctions, AreBiorthogonal)
  {
    for (unsigned int degree = 1; degree <= 20; ++degree)
      {
        const DualBernstein dual(degree);
        const BezierBasis basis(BezierKind::polynomial, degree);
        for (unsigned int j = 0; j <= degree; ++j)
          {
            std::vector<double> integrand;
            for (const double s : dual.points())
              integrand.push_back(values_at(basis, s)[j]);
            const auto moments = dual.moments(integrand.data());
            for (unsigned int i = 0; i <= degree; ++i)
              EXPECT_NEAR(moments[i], i == j, std::ldexp(4e-16, degree));
          }
      }
  }

  TEST(DualBernsteinFunctions, CoefficientsMatchThePrintedFormula)
  {
    for (const unsigned int n : {1, 6, 20})
      {
        const DualBernstein dual(n);
        const auto e = [n](const unsigned int i, const unsigned int r) {
          return choose(n + r + 1, n - i) * choose(n - r, n - i);
        };
        for (unsigned int i = 0; i <= n; ++i)
          {
            for (unsigned int j = 0; j <= n; ++j)
              {
                long double sum = 0;
                for (unsigned int r = 0; r <= std::min(i, j); ++r)
                  sum += (2 * r + 1) * e(i, r) * e(j, r);
                EXPECT_NEAR(dual.coefficient(i, j) * choose(n, i) * choose(n, j) / sum,
                            std::pow(-1, i + j), 1e-13);
              }
            EXPECT_NEAR(dual.values(1.)[i] / dual.coefficient(i, n), 1., 1e-13);
          }
      }
  }

  TEST(DualBernsteinMethod, OperatorHoldsTheMomentsOfTheImages)
  {
    const double diffusion = 0.3, velocity = -2., reaction = 5., length = 1.5;
    for (const unsigned int degree : {1, 2, 7})
      {
        const DualBernstein dual(degree);
        const BezierBasis basis(BezierKind::polynomial, degree);
        const auto matrix = bernstein_operator(degree, diffusion, velocity, reaction, length);
        for (unsigned int j = 0; j <= degree; ++j)
          {
            std::vector<double> image;
            for (const double s : dual.points())
              image.push_back(-diffusion * values_at(basis, s, 2)[j] / (length * length) +
                              velocity * values_at(basis, s, 1)[j] / length +
                              reaction * values_at(basis, s)[j]);
            const auto moments = dual.moments(image.data());
            for (unsigned int i = 0; i <= degree; ++i)
              EXPECT_NEAR(matrix(i, j), moments[i], 1e-12);
          }
      }
  }

  TEST(DualBernsteinMethod, CriticalOrdersMatchTheTable)
  {
    for (const PublishedRow &row : published_rows("fractional-1", "", "critical_alpha"))
      {
        const auto kappa = parse_settings(row.variant);
        for (const double length : {1., 3.})
          EXPECT_TRUE(
            reproduces(row, critical_order(row.resolution.at("N"), kappa.at("k1") * length * length,
                                           kappa.at("k2") * length, 0., length)));
      }
  }

  TEST(DualBernsteinMethod, ReactionShiftsTheSpectrum)
  {
    // The only eigenvalue for degree 2 is 4 diffusion + reaction.
    EXPECT_DOUBLE_EQ(critical_order(2, 1., 0., -3.9, 1.), 2.);
    EXPECT_DOUBLE_EQ(critical_order(2, 1., 0., -4.1, 1.), 0.);
    EXPECT_THROW(critical_order(1, 1., 0., 0., 1.), std::invalid_argument);
  }

  TEST(DualBernsteinMethod, ConditionNumbersMatchTheTable)
  {
    for (const std::string quantity : {"cond_inf(A^T)", "cond_ratio"})
      for (const PublishedRow &row : published_rows("fractional-1", "", quantity))
        {
          const auto kappa = parse_settings(row.variant);
          const unsigned int n = row.resolution.at("N");
          const double alpha = row.resolution.at("alpha");
          const double mu = std::pow(row.resolution.at("M"), alpha) / std::tgamma(2 - alpha);
          const auto matrix = dual_bernstein_operator(n, kappa.at("k1"), kappa.at("k2"), mu, 1.);
          double value = condition_number(n - 1, [&](int i, int j) { return matrix(j, i); });
          if (quantity == "cond_ratio")
            value /= condition_number(n, [](int i, int j) { return 1.L / (i + j + 1); });
          EXPECT_TRUE(reproduces(row, value));
        }
  }
} // namespace
