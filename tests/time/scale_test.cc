#include <hereditas/base/error.h>

#include <gtest/gtest.h>

#include <random>

#include "support/run.h"

namespace hereditas::test
{
  namespace
  {
    std::string
    all_warnings(Solved &run)
    {
      std::string text;
      for (const std::string &sentence : run.stepper.integrator.take_warnings())
        text += sentence + "\n";
      return text;
    }

    TEST(AutomaticTolerance, GivesTheSameAccuracyInAllUnits)
    {
      struct Case
      {
        Entries entries;
        double exact;
      };
      const Entries slab = {"Equation/Diffusion = 1", "Mesh/Cells = 2", "Element/Degree = 8"};
      const std::vector<Case> cases = {
        {slab + Entries{"Equation/Initial value = s*sin(pi*x)", "Time/End time = 0.2"},
         std::exp(-0.2 * M_PI * M_PI)},
        {slab + Entries{"Boundary/Value = s*t", "Time/End time = 3"}, 3. - 0.125},
        {slab + Entries{"Boundary/Value = s*(t > 1)", "Time/End time = 1.3"},
         1. - 4. / M_PI * std::exp(-0.3 * M_PI * M_PI)},
        {scalar + Entries{"Equation/Source = s*max(t - 1, 0)^3", "Equation/Reaction = 1",
                          "Time/End time = 3"},
         2. + 6. * std::exp(-2.)},
        {scalar + Entries{"Equation/Source = s*exp(-((t - 5)/0.3)^2)", "Time/End time = 10"},
         0.3 * std::sqrt(M_PI)},
        {scalar + Entries{"Equation/History = s*sin(9*t)", "Equation/Delay 1/Lag = 1",
                          "Equation/Delay 1/Reaction = 1"},
         (1. - std::cos(9.)) / 9.}};
      std::mt19937 random(1);
      std::uniform_real_distribution<double> exponent(-12., 12.);
      for (const Case &c : cases)
        for (const double scale : {1e-12, 1e12, std::pow(10., exponent(random))})
          {
            SCOPED_TRACE(c.entries.back() + " at the scale " + exact_text(scale));
            Solved run(c.entries + Entries{"Constants = s = " + exact_text(scale)});
            EXPECT_NEAR(run.value({0.5}) / scale, c.exact, 2e-5 * c.exact);
            EXPECT_LT(run.n_steps, 400U);
            EXPECT_EQ(all_warnings(run), "");
          }
    }

    const Entries seed = scalar + Entries{"Equation/Source = u*(1 - u)",
                                          "Equation/Initial value = 1e-12", "Time/End time = 28"};

    TEST(AutomaticTolerance, LetsASeedGrow)
    {
      EXPECT_NEAR(Solved(seed).value(), 1. / (1. + 1e12 * std::exp(-28.)), 1e-4);
    }

    TEST(AutomaticTolerance, IsReplacedByAGivenNumber)
    {
      const Entries tiny = scalar + Entries{"Equation/Reaction = 1", "Time/End time = 10",
                                            "Equation/Initial value = 1e-12"};
      const Solved given(tiny + Entries{"Time/Absolute tolerance = 1e-9"});
      EXPECT_LT(5 * given.n_steps, Solved(tiny).n_steps);

      Problem problem = parse_problem("", tiny);
      problem.time.absolute_tolerance = 1e-9;
      const Space space(problem);
      EXPECT_EQ(Stepper(problem, space).solve(), given.stepper.integrator.solution());
      EXPECT_TRUE(parse_problem(problem.used_parameters).time.absolute_tolerance_is_automatic());
    }

    TEST(AutomaticTolerance, LetsGoOfADecay)
    {
      const Solved run({"Equation/Diffusion = 1", "Equation/Initial value = sin(pi*x)",
                        "Equation/Source = u*(1 - u)", "Time/End time = 1e4"});
      EXPECT_NEAR(run.value({0.5}), 0., 1e-9);
      EXPECT_LT(run.n_steps, 300U);
    }

    TEST(AutomaticTolerance, FollowsADecayThatTurnsIntoGrowth)
    {
      // u = exp(t^2/2 - 10 t) falls to 2e-22.
      Solved run(scalar + Entries{"Equation/Initial value = 1", "Equation/Reaction = 10 - t",
                                  "Time/End time = 20"});
      EXPECT_NEAR(run.value(), 1., 1e-3);
      EXPECT_EQ(all_warnings(run), "");

      Solved lost(scalar + Entries{"Equation/Initial value = 1", "Equation/Reaction = 30 - t",
                                   "Time/End time = 55", "Time/Relative tolerance = 1e-3"});
      EXPECT_NE(all_warnings(lost).find("grows again"), std::string::npos);
    }

    TEST(RoundOff, AToleranceBelowItGivesAWarningAndNoCrawl)
    {
      // The right half is flat, so the left one takes up its source: u = x - x^2/2 at rest.
      const Entries contrast = {"Equation/Diffusion = if(x < 0.5, 1, 1e7)", "Equation/Source = 1",
                                "Boundary 1/Type = neumann", "Time/End time = 10"};
      Solved tight(contrast + tolerances(1e-12));
      EXPECT_NEAR(tight.value({0.5}), 0.375, 1e-5);
      EXPECT_LT(tight.n_steps, 5000U);
      EXPECT_NE(all_warnings(tight).find("round-off"), std::string::npos);
      Solved usual(contrast + tolerances(1e-4));
      EXPECT_EQ(all_warnings(usual), "");

      Solved absurd(scalar + Entries{"Equation/Initial value = 1", "Equation/Reaction = 1",
                                     "Time/Relative tolerance = 0",
                                     "Time/Absolute tolerance = 1e-17"});
      EXPECT_NEAR(absurd.value(), std::exp(-1.), 1e-12);
      EXPECT_NE(all_warnings(absurd).find("round-off"), std::string::npos);
    }
  } // namespace
} // namespace hereditas::test
