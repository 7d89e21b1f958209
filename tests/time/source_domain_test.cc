#include <hereditas/base/error.h>

#include <gtest/gtest.h>

#include "support/run.h"

namespace hereditas::test
{
  namespace
  {
    std::string
    failure_of(const Entries &entries)
    {
      try
        {
          const Solved run(entries);
        }
      catch (const RunError &error)
        {
          return error.what();
        }
      return "no failure";
    }

    void
    expect_failure(const Entries &entries, const std::string &cause)
    {
      const std::string message = failure_of(entries);
      EXPECT_NE(message.find(cause), std::string::npos) << entries.back() << ": " << message;
    }

    const Entries from_one = scalar + Entries{"Equation/Initial value = 1", "Time/End time = 3"};

    TEST(Pole, IsNotSteppedOver)
    {
      for (const char *source : {"-u/(1e-5 + u)", "-u*(1e-5 + u)^(-1)", "-u*abs(u)/(1e-5 + u)^2"})
        for (const char *steps : {"Time/Relative tolerance = 1e-4", "Time/Step = 0.07"})
          EXPECT_NEAR(
            Solved(from_one + Entries{std::string("Equation/Source = ") + source, steps}).value(),
            0., 1e-5)
            << source << ", " << steps;
    }

    TEST(Pole, EndsARunThatReachesIt)
    {
      // u = 1 - sqrt(1 - 2 t) stays bounded.
      const std::string message =
        failure_of(scalar + Entries{"Equation/Source = 1/(1 - u)", "Time/End time = 1"});
      EXPECT_NE(message.find("pole"), std::string::npos) << message;
      EXPECT_EQ(message.find("blows up"), std::string::npos) << message;
      expect_failure(from_one + Entries{"Equation/Source = u^2"}, "blows up");
    }

    TEST(Pole, IsPassedIfItIsRemovable)
    {
      EXPECT_NEAR(
        Solved(from_one + Entries{"Equation/Source = -sinh(2*u)/(2*sinh(u)*cosh(u))"}).value(), -2.,
        1e-6);
    }

    TEST(Root, LetsTheSolutionDieOutAndReturn)
    {
      const Entries sink = from_one + Entries{"Equation/Source = -sqrt(u)"};
      EXPECT_NEAR(Solved(sink + Entries{"Time/End time = 1.5"}).value(), 0.0625, 1e-5);
      EXPECT_NEAR(Solved(sink).value(), 0., 1e-8);
      EXPECT_NEAR(Solved(sink + Entries{"Time/Step = 0.07"}).value(), 0., 1e-4);
      // With u = w^2, the time since the switch is -2 w - 2 log(1 - w).
      EXPECT_NEAR(Solved(sink + Entries{"Equation/Source = (t > 3) - sqrt(u)",
                                        entry("Time/End time", 2. + 2. * std::log(2.))})
                    .value(),
                  0.25, 1e-5);
    }

    TEST(Root, SurvivesTheUndershootsOfTheMesh)
    {
      // At rest u = (1 - x/d)^4 up to d = sqrt(12/192), and beyond that lies a dead core.
      const Entries slab = {"Equation/Diffusion = 1", "Time/End time = 10"};
      const double expected = std::pow(0.5, 4);
      EXPECT_NEAR(Solved(slab + Entries{"Equation/Source = -192*sqrt(u)", "Boundary/Value = 1"})
                    .value({0.125}),
                  expected, 1e-4);
      EXPECT_NEAR(
        Solved(slab + Entries{"Equation/Source = 192*(1 - u)^0.5", "Equation/Initial value = 1"})
          .value({0.125}),
        1. - expected, 1e-4);
      // Along a characteristic u = 1/(1 + x/2)^2, behind a front that undershoots over many cells.
      EXPECT_NEAR(Solved({"Equation/Velocity = 1", "Equation/Source = -u^1.5",
                          "Boundary 0/Value = 1", "Boundary 1/Type = neumann", "Time/End time = 2"})
                    .value({0.5}),
                  0.64, 1e-4);
    }

    TEST(Root, OfADelayedValueSurvivesThemToo)
    {
      // The population spreads from a patch, and settles where 2/(1 + u^2.5) = 1.
      const Solved run({"Equation/Diffusion = 0.01", "Equation/Reaction = 1",
                        "Equation/History = abs(x - 0.5) < 0.1", "Equation/Delay 1/Lag = 0.5",
                        "Equation/Source = 2*u_delay1/(1 + u_delay1^2.5)",
                        "Boundary/Type = neumann", "Time/End time = 40"});
      EXPECT_NEAR(run.value(), 1., 1e-5);
    }

    TEST(Root, OfATrulyNegativeNumberIsAnError)
    {
      const Entries slab = {"Equation/Diffusion = 1", "Equation/Source = -u^1.5",
                            "Equation/Initial value = 1", "Boundary 1/Value = 1"};
      for (const Entries &entries :
           {from_one + Entries{"Equation/Source = -sqrt(u) - 0.1"},
            from_one + Entries{"Equation/Source = sqrt(2 - u) + 1"},
            from_one + Entries{"Equation/History = 1 + 2*t", "Equation/Delay 1/Lag = 1",
                               "Equation/Source = sqrt(u_delay1)"},
            from_one + Entries{"Equation/Delay 1/Lag = 1", "Equation/Delay 1/Reaction = 2",
                               "Equation/Source = -u^1.5"},
            slab + Entries{"Equation/Initial value = x - 0.01"},
            slab + Entries{"Boundary 0/Value = -0.1"},
            slab + Entries{"Boundary 0/Type = neumann", "Boundary 0/Value = -2"}})
        expect_failure(entries, "negative argument");
    }

    TEST(Root, InABranchThatIsNotTakenIsNoError)
    {
      // u reaches 0 at t = 2 - 2 log 2, and then falls at the rate 1.
      EXPECT_NEAR(
        Solved(from_one + Entries{"Equation/Source = -1 - if(u > 0, sqrt(u), 0)"}).value(),
        -1. - 2. * std::log(2.), 1e-4);
    }
  } // namespace
} // namespace hereditas::test
