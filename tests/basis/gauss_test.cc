#include <hereditas/basis/gauss.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

namespace
{
  using namespace hereditas;

  TEST(GaussPoints, IntegrateMonomialsInExtendedPrecision)
  {
    for (const unsigned int n : {1, 2, 3, 10, 41, 200})
      {
        const auto rule = gauss_rule<long double>(n);
        EXPECT_TRUE(std::is_sorted(rule.points.begin(), rule.points.end()));
        for (const unsigned int power : {0U, n, 2 * n - 1})
          {
            long double sum = 0;
            for (unsigned int q = 0; q < n; ++q)
              sum += rule.weights[q] * std::pow(rule.points[q], power);
            EXPECT_LT(std::abs(sum - 1.L / (power + 1)), 5e-18L) << n << " points, power " << power;
          }
      }
  }

  TEST(GaussPoints, LobattoMatchesClosedForms)
  {
    EXPECT_EQ(lobatto_points(2), (std::vector{0., 1.}));
    EXPECT_EQ(lobatto_points(3), (std::vector{0., 0.5, 1.}));
    EXPECT_NEAR(lobatto_points(4)[2], (1 + std::sqrt(0.2)) / 2, 2e-16);
    EXPECT_NEAR(lobatto_points(5)[1], (1 - std::sqrt(3. / 7)) / 2, 2e-16);
    for (unsigned int n = 2; n < 40; ++n)
      {
        // They are the extrema of a Legendre polynomial, so they lie between its zeros.
        const auto extrema = lobatto_points(n);
        const auto zeros = gauss_rule(n - 1).points;
        for (unsigned int i = 0; i + 1 < n; ++i)
          EXPECT_TRUE(extrema[i] < zeros[i] && zeros[i] < extrema[i + 1]);
      }
  }

  TEST(GaussPoints, RefuseTooFew)
  {
    EXPECT_THROW(gauss_rule(0), std::invalid_argument);
    EXPECT_THROW(lobatto_points(1), std::invalid_argument);
  }
} // namespace
