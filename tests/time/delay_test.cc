#include <hereditas/base/error.h>

#include <gtest/gtest.h>

#include "support/run.h"

namespace hereditas::test
{
  namespace
  {
    /** u' = -u(t - lag) with u = 1 from t = 0 on and 0 before, by the method of steps. */
    double
    after_jump(const double lag, const double t)
    {
      double sum = 0.;
      for (int k = 0; k < 60 && k * lag < t; ++k)
        sum += std::pow(k * lag - t, k) / std::tgamma(k + 1.);
      return sum;
    }

    /** The same with the history 1. */
    double
    after_kink(const double lag, const double t)
    {
      return after_jump(lag, t + lag);
    }

    Entries
    feedback(const std::string &lag, const double end_time)
    {
      return scalar + Entries{"Equation/History = 1", "Equation/Delay 1/Lag = " + lag,
                              "Equation/Delay 1/Reaction = 1", entry("Time/End time", end_time)};
    }

    const Entries jump = {"Equation/History = 0", "Equation/Initial value = 1"};

    const std::vector<std::pair<Entries, double>> schemes_and_orders = {
      {{"Time/Scheme = backward-euler"}, 1.},
      {{"Time/Scheme = forward-euler"}, 1.},
      {{"Time/Scheme = crank-nicolson"}, 2.},
      {{"Time/Order = 1"}, 1.},
      {{"Time/Order = 2"}, 2.},
      {{"Time/Order = 3"}, 3.},
      {{"Time/Order = 4"}, 4.},
      {{"Time/Order = 5"}, 5.}};

    TEST(Schemes, HaveTheirOrderWithEveryKindOfTerm)
    {
      const Entries problem =
        manufactured + Entries{"Mesh/Cells = 2",
                               "Equation/Exact solution = (2 + sin(2*t))*(1 + x^2) + x*exp(-t)",
                               "Equation/Diffusion = 0.02*(1 + t/2)",
                               "Equation/Velocity = 0.05*x",
                               "Equation/Reaction = 1",
                               "Equation/Delay 1/Lag = 0.5",
                               "Equation/Delay 1/Reaction = 0.5",
                               "Equation/Delay 1/Diffusion = 0.01",
                               "Equation/Memory 1/Kernel = exp(-age)*cos(age)",
                               "Equation/Memory 1/Reaction = 1",
                               "Boundary 1/Type = robin",
                               "Boundary 1/Coefficient = 0.1",
                               "Boundary 1/Value = exact",
                               "Time/End time = 2"};
      for (const auto &[scheme, order] : schemes_and_orders)
        EXPECT_NEAR(observed_order(problem + scheme, "Time/Step", 1. / 80, 1. / 160), order, 0.2)
          << scheme.front();
    }

    TEST(Schemes, KeepTheirOrderAcrossBreakpointsOffTheGrid)
    {
      constexpr double lag = 0.7312, end = 6.;
      for (const bool jumps : {false, true})
        for (const auto &scheme : schemes_and_orders)
          {
            const auto largest_error = [&](const double step) {
              double largest = 0.;
              const Solved whole(
                feedback(exact_text(lag), end) + (jumps ? jump : Entries{}) + scheme.first +
                  Entries{entry("Time/Step", step)},
                [&](const Solved &run) {
                  largest =
                    std::max(largest, std::abs(run.value() -
                                               (jumps ? after_jump : after_kink)(lag, run.time())));
                });
              return largest;
            };
            EXPECT_NEAR(std::log2(largest_error(0.04) / largest_error(0.01)) / 2., scheme.second,
                        0.25)
              << scheme.first.front() << (jumps ? " after a jump" : "");
          }
    }

    TEST(Schemes, AllMeetAToleranceWithAdaptiveSteps)
    {
      // Control of the local error leaves a global one of tolerance^(order / (order + 1)).
      for (const auto &[scheme, order] : schemes_and_orders)
        EXPECT_NEAR(Solved(feedback("1", 5.) + jump + scheme + tolerances(1e-6)).value(),
                    after_jump(1., 5.), 5. * std::pow(1e-6, order / (order + 1.)))
          << scheme.front();
    }

    TEST(AdaptiveSteps, ErrorFollowsTheTolerance)
    {
      for (int digits = 3; digits <= 10; ++digits)
        {
          const double tolerance = std::pow(10., -digits);
          double largest = 0.;
          const Solved whole(feedback("1", 10.) + tolerances(tolerance), [&](const Solved &run) {
            largest = std::max(largest, std::abs(run.value() - after_kink(1., run.time())));
          });
          EXPECT_LT(largest, 10. * tolerance);
          EXPECT_GT(largest, 0.05 * tolerance);
        }
    }

    TEST(Lags, ShortOnesDoNotLimitTheStep)
    {
      const std::size_t without_lag = Solved(feedback("0", 3.) + tolerances(1e-8)).n_steps;
      for (const double lag : {0., 1e-13, 1e-9, 1e-5, 1e-3})
        {
          const Solved run(feedback(exact_text(lag), 3.) + tolerances(1e-8));
          EXPECT_NEAR(run.value(), after_kink(lag, 3.), 1e-7) << lag;
          EXPECT_LT(run.n_steps, 2 * without_lag) << lag;
        }
    }

    TEST(Lags, MayVanishAndVary)
    {
      // The pantograph equation u' = -u(t/2) has a power series.
      double sum = 0., term = 1.;
      for (int n = 0; n < 40; term *= -4. * std::pow(0.5, n) / (n + 1), ++n)
        sum += term;
      EXPECT_NEAR(Solved(feedback("t/2", 4.) + tolerances(1e-9)).value(), sum, 2e-8);

      for (const std::string lag :
           {"sin(t)^2", "1 + 0.9*sin(5*t)", "if(t < 2, 0.5, 2.25)", "t - floor(t)"})
        EXPECT_LT(Solved(feedback(lag, 7.) + manufactured + tolerances(1e-9) +
                         Entries{"Equation/Exact solution = cos(t)", "Equation/History = cos(t)"})
                    .errors()
                    .l2,
                  1e-7)
          << lag;
    }

    TEST(Lags, ReadAHistoryThatCannotBeSplit)
    {
      const Solved run(manufactured + tolerances(1e-8) +
                       Entries{"Element/Degree = 8", "Mesh/Cells = 4", "Equation/Diffusion = 1",
                               "Equation/Exact solution = 1/(3 + sin(x*t + x))",
                               "Equation/Delay 1/Lag = 2", "Equation/Delay 1/Diffusion = 0.5",
                               "Time/End time = 1.5"});
      EXPECT_LT(run.errors().maximum, 1e-7);
    }

    TEST(StoredPast, DoesNotGrowWithTheEndTime)
    {
      const Entries fixed = {"Time/Step = 0.05", "Time/Scheme = crank-nicolson"};
      EXPECT_EQ(Solved(feedback("1", 1000.) + fixed).most_stored,
                Solved(feedback("1", 10.) + fixed).most_stored);
      EXPECT_LT(Solved(feedback("1 + 0.5*sin(t)", 300.) + fixed).most_stored, 40U);
    }

    TEST(AdaptiveSteps, DoNotStepOverAPulse)
    {
      const auto total = [](const std::string &source) {
        return Solved(scalar + tolerances(1e-8) +
                      Entries{"Equation/Source = " + source, "Time/End time = 100"})
          .value();
      };
      EXPECT_NEAR(total("if(t > 61 && t < 61.001, 1000, 0)"), 1., 1e-7);
      EXPECT_NEAR(total("exp(-((t - 61)/0.05)^2)"), 0.05 * std::sqrt(M_PI), 1e-7);
    }

    TEST(AdaptiveSteps, FindPulsesWhereverTheyAre)
    {
      const std::string pulse = "exp(-((t - 0.6)/0.003)^2)/(0.003*sqrt(pi))";
      const Entries start = scalar + Entries{"Equation/Initial value = 1"};
      EXPECT_NEAR(
        Solved(start + Entries{"Equation/Delay 1/Lag = 5", "Equation/Source = u_delay1*" + pulse})
          .value(),
        2., 1e-4);
      // While the pulse lasts, the integral of u stays close to 0.6.
      EXPECT_NEAR(Solved(start + Entries{"Equation/Memory 1/Reaction = 1",
                                         "Equation/Memory 1/Kernel = " + pulse})
                    .value(),
                  0.4, 2e-3);
      for (const std::string scheme : {"bdf", "crank-nicolson"})
        EXPECT_NEAR(
          Solved(start + Entries{"Equation/Delay 1/Lag = 1", "Equation/Delay 1/Reaction = -1",
                                 "Equation/History = exp(-((t + 0.3)/0.002)^2)/(0.002*sqrt(pi))",
                                 "Time/Scheme = " + scheme})
            .value(),
          2., 1e-3);
    }

    TEST(Lags, MayBeFarLongerThanTheRun)
    {
      const Solved run(feedback("1000", 1.) + tolerances(1e-8) +
                       Entries{"Equation/History = sin(50*t)"});
      EXPECT_NEAR(run.value(), (std::cos(50. * 999.) - std::cos(50. * 1000.)) / 50., 1e-7);
    }

    TEST(AdaptiveSteps, FollowAJumpInTheBoundaryValues)
    {
      double series = 0.5;
      for (int n = 1; n < 50; n += 2)
        series -= 2. / (n * M_PI) * std::sin(n * M_PI / 2.) * std::exp(-n * n * M_PI * M_PI * 0.1);
      // The second jump is hidden from the search for breakpoints.
      for (const std::string value : {"t >= 1", "t + x >= 1"})
        EXPECT_NEAR(
          Solved(tolerances(1e-8) + Entries{"Element/Degree = 3", "Equation/Diffusion = 1",
                                            "Boundary 0/Value = " + value, "Time/End time = 1.1"})
            .value({0.5}),
          series, 1e-6)
          << value;
    }

    TEST(NonlinearSource, LogisticGrowthHasItsClosedForm)
    {
      const Entries logistic =
        scalar + Entries{"Equation/Source = 3*u*(1 - u)",
                         "Equation/Exact solution = 1/(1 + 9*exp(-3*t))", "Time/End time = 0.5"};
      EXPECT_LT(Solved(logistic + tolerances(1e-9)).errors().l2, 1e-8);
      for (const auto &[scheme, order] : schemes_and_orders)
        EXPECT_NEAR(observed_order(logistic + scheme, "Time/Step", 0.005, 0.0025), order, 0.25)
          << scheme.front();
    }

    TEST(NonlinearSource, ReadsDelaysAndMemoryThatAreImplicit)
    {
      // The solution is exp(t).
      const Solved run(scalar + tolerances(1e-9) +
                       Entries{"Equation/Exact solution = exp(t)",
                               "Equation/Source = u_delay1^2*exp(0.002)/(u_memory1 + 1)",
                               "Equation/Delay 1/Lag = 0.001", "Equation/Memory 1/Kernel = 1"});
      EXPECT_LT(run.errors().l2, 1e-7);
    }

    TEST(NonlinearSource, StiffReactionsSurviveLongFixedSteps)
    {
      const Solved run(scalar + Entries{"Equation/Source = 1e4*(1 - u^3)",
                                        "Equation/Initial value = 5", "Time/Step = 0.25"});
      EXPECT_NEAR(run.value(), 1., 1e-8);
      EXPECT_EQ(run.n_steps, 4U);
    }

    TEST(NonlinearSource, BlowUpNamesItsTime)
    {
      double last = 0.;
      EXPECT_THROW(Solved(scalar + Entries{"Equation/Source = u^2", "Equation/Initial value = 2"},
                          [&](const Solved &run) { last = run.time(); }),
                   RunError);
      EXPECT_NEAR(last, 0.5, 1e-4);
    }
  } // namespace
} // namespace hereditas::test
