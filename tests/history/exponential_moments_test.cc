#include <gtest/gtest.h>

#include "kernel_test_tools.h"

namespace
{
  using namespace hereditas;
  using Complex = std::complex<long double>;

  TEST(ExponentialMoments, AgreeWithQuadratureInEveryDirection)
  {
    for (const double size :
         {0., 1e-200, 1e-9, 0.0099, 0.011, 0.49, 0.51, 2., 3.49, 3.51, 5., 9., 49., 51.})
      for (const double angle : {0., 1e-9, 0.7, M_PI / 2., -2., M_PI})
        {
          const std::complex<double> z = angle == M_PI ? -size : std::polar(size, angle);
          std::array<Complex, max_moment + 1> exact{};
          std::array<long double, max_moment + 1> scale{};
          kernel_tests::for_graded_points(
            1, 16, 0, [&](const long double s, const long double weight) {
              Complex term = weight * std::exp(-Complex(z) * (1 - s));
              for (unsigned int m = 0; m <= max_moment; ++m, term *= s)
                {
                  exact[m] += term;
                  scale[m] += std::abs(term);
                }
            });

          for (const unsigned int degree : {0U, 3U, max_moment})
            for (unsigned int m = 0; m <= degree; ++m)
              EXPECT_LT(std::abs(Complex(exponential_moments(z, degree)[m]) - exact[m]),
                        8e-15 * scale[m])
                << z << ", moment " << m;
        }
  }

  TEST(ExponentialMoments, FollowTheAsymptoticSeriesForHugeArguments)
  {
    for (const std::complex<double> z : {std::complex(1e9, 0.), {1e30, 0.}, {1e20, -1e30}})
      for (unsigned int m = 0; m <= max_moment; ++m)
        EXPECT_LT(std::abs(exponential_moments(z, max_moment)[m] * z - (1. - 1. * m / z)), 1e-15);
  }

  // The sum for age exp(-age) has a tiny frequency and a huge weight, and relies on this.
  TEST(ExponentialMoments, KeepTheDigitsOfATinyImaginaryPart)
  {
    for (const double real : {0., 0.3, 3., 4., 20.})
      {
        const auto plain = exponential_moments(real, max_moment);
        const auto shifted = exponential_moments({real, 1e-12}, max_moment);
        for (unsigned int m = 0; m < max_moment; ++m)
          EXPECT_NEAR(shifted[m].imag() / (plain[m + 1] - plain[m]).real(), 1e-12, 1e-24);
      }
  }
} // namespace
