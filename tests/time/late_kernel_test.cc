// The fast history must keep exponentials whose weights make up for their rates.

#include <gtest/gtest.h>

#include "support/run.h"

namespace hereditas::test
{
  namespace
  {
    const Entries remembering =
      scalar + tolerances(1e-7) +
      Entries{"Equation/Initial value = 1", "Equation/Memory 1/Reaction = 0.8"};

    /**
     * Solves u' = -0.8 K * u from u = 1, for the gamma density K of the given @p shape and @p rate
     * that starts after a @p gap. The n-th term of the Laplace transform's series in K(s) / s is
     * the mean of (t - age)^n / n! over the sum of n such ages, which is again a gamma density.
     */
    double
    series(const double gap, const double shape, const double rate, const double time)
    {
      double sum = 1.;
      for (int n = 1; n < 20 && n * gap < time; ++n)
        {
          constexpr int n_points = 20000;
          const double span = time - n * gap, k = n * shape;
          for (int i = 0; i < n_points; ++i)
            {
              const double age = span * (i + 0.5) / n_points;
              sum += std::pow(-0.8, n) * span / n_points *
                     std::exp(k * std::log(rate * age) - std::log(age) - rate * age -
                              std::lgamma(k) + n * std::log(span - age) - std::lgamma(n + 1.));
            }
        }
      return sum;
    }

    TEST(LateKernels, StartAfterAGap)
    {
      for (const double rate : {5., 20., 50., 100.})
        for (const std::string step : {"auto", "0.01"})
          EXPECT_NEAR(Solved(remembering +
                             Entries{"Time/End time = 3.4", "Time/Step = " + step,
                                     "Equation/Memory 1/Kernel = if(age > 1, " + exact_text(rate) +
                                       "*exp(-" + exact_text(rate) + "*(age - 1)), 0)"})
                        .value(),
                      series(1., 1., rate, 3.4), 1e-4)
            << rate << " " << step;
    }

    TEST(LateKernels, PeakLate)
    {
      for (const double shape : {4., 10., 30., 100.})
        for (const std::string step : {"auto", "0.02"})
          {
            EXPECT_NEAR(
              Solved(remembering +
                     Entries{"Time/End time = 5", "Time/Step = " + step,
                             "Constants = k = " + exact_text(shape),
                             "Equation/Memory 1/Kernel = k*(k*age)^(k - 1)*exp(-k*age)/gamma(k)"})
                .value(),
              series(0., shape, shape, 5.), 2e-5)
              << shape << " " << step;
          }
    }

    TEST(LateKernels, MayLieInAWindow)
    {
      // The window leaves out exp(-40) of the kernel, and the history adds nothing.
      EXPECT_NEAR(
        Solved(remembering +
               Entries{"Time/End time = 3.4", "Equation/History = 0",
                       "Equation/Memory 1/Window = 3",
                       "Equation/Memory 1/Kernel = if(age > 1, 20*exp(-20*(age - 1)), 0)"})
          .value(),
        series(1., 1., 20., 3.4), 1e-5);
    }
  } // namespace
} // namespace hereditas::test
