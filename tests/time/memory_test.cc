#include <hereditas/base/error.h>

#include <gtest/gtest.h>

#include "support/run.h"

namespace hereditas::test
{
  namespace
  {
    /** A space that holds sin x, so that all error is in time. */
    const Entries sine = {"Mesh/Upper corner = pi", "Mesh/Cells = 8", "Element/Family = c-bezier",
                          "Element/Shape parameter = h"};

    Entries
    remembering(const std::string &kernel)
    {
      return {"Equation/Memory 1/Kernel = " + kernel, "Equation/Memory 1/Reaction = 1"};
    }

    TEST(Memory, EveryKindOfKernelMeetsTheTolerance)
    {
      const Entries problem = scalar + manufactured + tolerances(1e-8) +
                              Entries{"Equation/Exact solution = 1 + sin(2*t)",
                                      "Equation/Reaction = 1", "Time/End time = 4"};
      for (const std::string kernel :
           {"exp(-age)", "sin(10*age)", "1", "1/(1 + age)", "1/sqrt(age)", "age*exp(-age)",
            "if(age < 1, 1, 0)", "cos(t)*exp(-age*t)", "sin(age^2)", "1e4*exp(-1e4*age)"})
        for (const Entries &window : {Entries{}, Entries{"Equation/Memory 1/Window = 1.3"},
                                      Entries{"Equation/Memory 1/Window = 0.001"}})
          EXPECT_LT(Solved(problem + remembering(kernel) + window).errors().l2, 2e-7)
            << kernel << (window.empty() ? "" : ", " + window.front());
    }

    TEST(Memory, FastAndStoredHistoryAgreeOverALongRun)
    {
      const Entries problem =
        scalar + tolerances(1e-8) + remembering("1/(1 + age)") +
        Entries{"Equation/Source = sin(t)", "Equation/Reaction = 0.5", "Time/Step = 0.05"};
      const Solved run(problem + Entries{"Time/End time = 1000"});
      EXPECT_EQ(run.n_steps, 20000U);
      EXPECT_LE(run.most_stored, 100U);

      const Solved fast(problem + Entries{"Time/End time = 80"}),
        stored(problem + Entries{"Time/End time = 80", "Equation/Memory 1/Method = stored"});
      EXPECT_NEAR(fast.value(), stored.value(), 1e-8);
      EXPECT_GT(stored.most_stored, 1600U);
    }

    TEST(Memory, KeepsTheOrderWithoutAHistory)
    {
      // u' = -integral of u has the solution cos t.
      const Entries cosine = scalar + remembering("1") +
                             Entries{"Equation/Exact solution = cos(t)", "Time/End time = 4"};
      for (const std::string method : {"auto", "stored"})
        for (int order = 1; order <= 5; ++order)
          EXPECT_NEAR(observed_order(cosine + Entries{entry("Time/Order", order),
                                                      "Equation/Memory 1/Method = " + method},
                                     "Time/Step", 0.02, 0.01),
                      order, 0.2);
    }

    TEST(Memory, IsStableWhereItIsTheOnlyDiffusion)
    {
      const Entries wave =
        sine + Entries{"Mesh/Cells = 400", "Equation/Memory 1/Kernel = 1/sqrt(pi*age)",
                       "Equation/Memory 1/Diffusion = 1",
                       "Equation/Exact solution = mittag_leffler(1.5, -t^1.5)*sin(x)",
                       "Time/End time = 5"};
      EXPECT_LT(Solved(wave + Entries{"Time/Step = 0.02", "Time/Order = 3"}).errors().l2, 1e-4);
      const Solved adaptive(wave + tolerances(1e-7));
      EXPECT_LT(adaptive.errors().l2, 2e-6);
      EXPECT_LT(adaptive.n_steps, 500U);

      // A solution on which the steps themselves make no error.
      EXPECT_LT(Solved(wave + manufactured + tolerances(1e-7) +
                       Entries{"Mesh/Cells = 8", "Equation/Exact solution = (1 + t)*sin(x)",
                               "Equation/Memory 1/Window = 2"})
                  .errors()
                  .l2,
                1e-5);
    }

    TEST(Memory, AWindowMayStandForAllThePast)
    {
      // u' = -w and w' = u - w, from u = 1 and w = 1/2, so u = exp(-t/2) cos(sqrt(3) t/2).
      const Solved run(scalar + tolerances(1e-8) + remembering("exp(-age)") +
                       Entries{"Equation/Memory 1/Window = 1e6", "Equation/History = exp(t)"});
      EXPECT_NEAR(run.value(), std::exp(-0.5) * std::cos(std::sqrt(0.75)), 1e-7);
    }

    TEST(Memory, AKernelMaySwitchInTime)
    {
      for (const std::string condition : {"t < 0.5", "t <= 0.5"})
        EXPECT_NEAR(Solved(scalar + remembering("if(" + condition + ", 0, 1)") +
                           Entries{"Equation/Initial value = 1", "Time/Step = 0.05"})
                      .value(),
                    std::cos(0.5) - 0.5 * std::sin(0.5), 1e-6);
    }

    TEST(Memory, RefusesAKernelThatIsNotIntegrable)
    {
      EXPECT_THROW(Solved(scalar + remembering("1/age")), InputError);
    }

    TEST(Caputo, MeetsTheToleranceForEveryOrderAndEndTime)
    {
      for (const double order : {0.01, 0.1, 0.3, 0.5, 0.8, 0.99, 0.9999})
        for (const double end_time : {1e-6, 1., 1e12})
          for (const double tolerance : {1e-5, 1e-9})
            {
              double largest = 0.;
              const Solved run(sine + tolerances(tolerance) +
                                 Entries{entry("Constants = a", order),
                                         "Equation/Time derivative order = a",
                                         "Equation/Diffusion = 1",
                                         "Equation/Exact solution = mittag_leffler(a, -t^a)*sin(x)",
                                         entry("Time/End time", end_time)},
                               [&](const Solved &now) {
                                 if (now.time() > 1e-3 * std::min(end_time, 1.))
                                   largest = std::max(largest, now.errors().maximum);
                               });
              EXPECT_LT(largest, 10. * tolerance) << order << " to " << end_time;
              EXPECT_LT(run.n_steps, 3000U) << order << " to " << end_time;
              EXPECT_LT(run.most_stored, 300U) << order << " to " << end_time;
            }
    }

    TEST(Caputo, IsSingularAgainAfterEachBreakpoint)
    {
      // D^a u = -u(t - 1) after a jump from 0 to 1, by the method of steps.
      for (const double order : {0.05, 0.2, 0.5, 0.9})
        {
          double exact = 0.;
          for (int k = 0; k <= 3; ++k)
            exact += std::pow(-1., k) * std::pow(3.4 - k, k * order) / std::tgamma(k * order + 1.);
          const Solved run(scalar + tolerances(1e-8) +
                           Entries{entry("Equation/Time derivative order", order),
                                   "Equation/History = 0", "Equation/Initial value = 1",
                                   "Equation/Delay 1/Lag = 1", "Equation/Delay 1/Reaction = 1",
                                   "Time/End time = 3.4"});
          EXPECT_NEAR(run.value(), exact, 2e-7) << order;
        }
    }

    TEST(Caputo, SchemesHaveTheirOrderOnASmoothSolution)
    {
      const Entries problem =
        scalar + manufactured +
        Entries{"Equation/Time derivative order = 0.4", "Equation/Reaction = 1",
                "Equation/Exact solution = cos(3*t)"};
      EXPECT_NEAR(observed_order(problem + Entries{"Time/Scheme = l1"}, "Time/Step", 0.002, 0.001),
                  2. - 0.4, 0.1);
      for (int order = 2; order <= 4; ++order)
        EXPECT_NEAR(
          observed_order(problem + Entries{entry("Time/Order", order)}, "Time/Step", 0.01, 0.005),
          order + 1. - 0.4, 0.25);
      EXPECT_LT(Solved(problem + Entries{"Time/Scheme = l1"}).errors().l2, 1e-4);
    }
  } // namespace
} // namespace hereditas::test
