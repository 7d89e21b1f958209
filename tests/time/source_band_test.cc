#include <gtest/gtest.h>

#include "support/run.h"

namespace hereditas::test
{
  namespace
  {
    double
    final_value(const std::string &source,
                const double start,
                const double end_time,
                const Entries &more = {})
    {
      return Solved(scalar +
                    Entries{"Equation/Source = " + source, entry("Equation/Initial value", start),
                            entry("Time/End time", end_time)} +
                    more)
        .value();
    }

    TEST(SourceBand, IsNotLeaptOverAfterALongStretchOfConstantRate)
    {
      // The rate vanishes where exp(-(u - 50)^2) = 1/2.
      EXPECT_NEAR(final_value("1 - 2*exp(-(u - 50)^2)", 0., 100.), 50. - std::sqrt(std::log(2.)),
                  1e-3);
      // The band of width 1 takes the time 100.
      EXPECT_NEAR(final_value("if(u > 49.5 && u < 50.5, 0.01, 1)", 20., 200.), 121., 1e-2);
      EXPECT_NEAR(final_value("-u/(1e-8 + u)", 1., 3.), 0., 1e-7);
    }

    TEST(SourceBand, StopsAHillEliminationAboveZero)
    {
      // Separation of the variables gives u - u^(1 - n)/(n - 1) = that of the start - t.
      // The tolerance is relative to shift + u, and the left side magnifies it by u^-n.
      for (const double n : {2., 4., 8.})
        for (const double shift : {0., 7.})
          {
            const std::string constants =
              "Constants = s = " + exact_text(shift) + ", n = " + exact_text(n);
            const double u =
              final_value("-(u - s)^n/(1 + (u - s)^n)", 100. + shift, 300., {constants}) - shift;
            EXPECT_NEAR(u - std::pow(u, 1. - n) / (n - 1.),
                        -200. - std::pow(100., 1. - n) / (n - 1.),
                        0.2 + 1e-6 * shift * std::pow(u, -n))
              << constants;
          }
    }

    TEST(Jacobian, OfAStrayIterateDoesNotHideTheResidual)
    {
      for (const double end_time : {300., 365., 400.})
        EXPECT_NEAR(final_value("-5*(1 - exp(-0.5*u))", 1000., end_time), 0., 1e-6);
      for (const char *cells : {"Mesh/Cells = 1", "Mesh/Cells = 32"})
        EXPECT_NEAR(final_value("1 - exp((u - 50)/0.1)", 0., 150.,
                                {cells, "Element/Degree = 2", "Equation/Diffusion = 0.01"}),
                    50., 5e-5);
    }

    TEST(Leap, StaysOnItsSideOfAPole)
    {
      // For a small order, D^a u is nearly (u - u(0)) t^-a / Gamma(1 - a).
      const double u =
        final_value("-20*u/(0.01 + u)", 1., 10., {"Equation/Time derivative order = 0.02"});
      EXPECT_NEAR((1. - u) * std::pow(10., -0.02) / std::tgamma(0.98), 20. * u / (0.01 + u), 1e-3);
    }
  } // namespace
} // namespace hereditas::test
