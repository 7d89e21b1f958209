#include <gtest/gtest.h>

#include "kernel_test_tools.h"

namespace
{
  using namespace hereditas;
  using namespace kernel_tests;

  constexpr std::array<double, 6> orders{1e-6, 0.001, 0.3, 0.5, 0.9, 0.999999};

  auto
  caputo(const double alpha)
  {
    return [alpha, gamma = std::tgamma(1.L - alpha)](const long double age) {
      return std::exp(-alpha * std::log(age)) / gamma;
    };
  }

  TEST(CaputoKernel, MomentsFromAgeZeroAreBetaIntegrals)
  {
    for (const double alpha : orders)
      for (const double length : {1e-40, 0.3, 1e12})
        {
          const Moments moments = moments_of(*make_caputo_kernel(alpha, 1e-3, 1.), {0., length});
          for (unsigned int m = 0; m <= max_moment; ++m)
            EXPECT_NEAR(moments[m] * std::tgamma(1. - alpha) / power_moment(-alpha, length, m), 1.,
                        1e-14);
        }
  }

  TEST(CaputoKernel, MomentsDoNotCancelAtAnyDistance)
  {
    for (const double alpha : orders)
      for (const double length : {1e-40, 1e12})
        for (const double distance : {1e-18, 1e-3, 0.42, 0.43, 1., 30., 1e20})
          {
            const AgeInterval interval{distance * length, length};
            const auto kernel = make_caputo_kernel(alpha, 1e-3, 1.);
            const Moments moments = moments_of(*kernel, interval);
            EXPECT_LT(moment_error(moments, caputo(alpha), interval, 1, 64), 2e-14)
              << alpha << ", " << distance;
            EXPECT_NEAR(moments_of(*kernel, interval, 0., 2)[2], moments[2], 1e-14 * moments[0]);
          }
  }

  TEST(CaputoKernel, ExponentialsArePositiveFewAndAccurateAtEveryAge)
  {
    for (const double alpha : orders)
      for (const double tolerance : {1e-3, 1e-8, 1e-13})
        for (const double decades : {0., 0.5, 6., 45.})
          {
            SCOPED_TRACE(testing::Message() << alpha << ", " << tolerance << ", " << decades);
            const double oldest = 3e7, youngest = oldest * std::pow(10., -decades);
            const auto sum = make_caputo_kernel(alpha, youngest, oldest)
                               ->exponentials(tolerance)
                               .value_or(ExponentialSum{});
            EXPECT_EQ(sum.youngest_age, youngest);

            // The trapezoidal rule converges like exp(-pi^2 / step).
            EXPECT_LE(sum.modes.size(),
                      (decades + 2.) * std::log(10.) * std::log(40. / tolerance) / (M_PI * M_PI) +
                        3.);
            double previous = -1.;
            for (const auto &[rate, weight] : sum.modes)
              {
                EXPECT_GT(weight.real(), 0.);
                EXPECT_GT(rate.real(), previous);
                previous = rate.real();
              }

            const auto exact = caputo(alpha);
            for (int i = 0; i <= 151; ++i)
              {
                const double age = youngest * std::pow(10., decades * i / 151.);
                ASSERT_LE(std::abs(value_of(sum, age) / exact(age) - 1), tolerance) << age;
              }
          }
  }

  TEST(CaputoKernel, OffersNoSumBeyondDoublePrecision)
  {
    EXPECT_FALSE(make_caputo_kernel(0.5, 1e-6, 1.)->exponentials(1e-17));
  }
} // namespace
