#include <hereditas/input/describe.h>

#include "reading.h"

namespace hereditas::reading
{
  namespace
  {
    Expression
    source(const std::string &text, const std::string &constants = "")
    {
      return problem_with({"Constants = " + constants, "Equation/Source = " + text})
        .equation.source;
    }

    std::string
    warnings_of(const Problem &problem)
    {
      std::string text;
      for (const std::string &warning : warnings(problem))
        text += warning;
      return text;
    }

    TEST(Habits, ModHasTheSignOfTheDivisor)
    {
      EXPECT_EQ(value_at(source("mod(x, 3)"), -1.), 2.);
      EXPECT_EQ(value_at(source("mod(x, -3)"), 7.), -2.);
      EXPECT_EQ(value_at(source("1 + 2*x % 4*3"), 2.75), 5.5);
      EXPECT_EQ(value_at(source("-x % 2^2"), 1.), 3.);
      EXPECT_EQ(value_at(source("mod(x^2, 2)").derivative(variables::x), 2.5), 5.);
      EXPECT_TRUE(mentions(refusal("", {"Equation/Source = t % 0"}), {"division by 0"}));
      EXPECT_TRUE(mentions(refusal("", {"Equation/Source = 5%"}), {"0.05"}));
    }

    TEST(Habits, HeavisideIsOneAtZeroUnlessToldOtherwise)
    {
      for (const auto &[x, plain, halved] :
           std::vector<std::array<double, 3>>{{0.5, 0., 0.}, {1., 1., 0.5}, {2., 1., 1.}})
        {
          EXPECT_EQ(value_at(source("heaviside(x - 1)"), x), plain);
          EXPECT_EQ(value_at(source("heaviside(x - 1, 1/2)"), x), halved);
        }
      EXPECT_FALSE(source("heaviside(t - 1)").is_smooth());
    }

    TEST(Habits, ConstantsMayTakeNamesThatTheFileDoesNotNeed)
    {
      const Problem problem = problem_with(
        {"Constants = h = 2, age = 3, u = 5, y = 7, z = 11, material = 13, pi = 3.14, u_delay = 1",
         "Equation/Velocity = h*age*u*y*z*material*u_delay", "Time/End time = pi"});
      EXPECT_EQ(problem.equation.coefficients.velocity[0].constant_value(), 30030.);
      EXPECT_EQ(problem.time.end_time, 3.14);
      EXPECT_EQ(warnings_of(problem), "");
      EXPECT_TRUE(mentions(refusal("", {"Constants = u_delay1 = 1"}), {"already has a meaning"}));
    }

    TEST(Habits, ANameWithTwoMeaningsIsNeverSilent)
    {
      EXPECT_TRUE(mentions(refusal("", {"Constants = u = 1", "Equation/Source = u"}),
                           {"Equation/Source: ", "'u' is a variable", "another name"}));
      EXPECT_TRUE(
        mentions(refusal("", {"Dimension = 2", "Constants = y = 1", "Boundary/Value = y"}),
                 {"'y' is a variable"}));

      const Problem problem = problem_with(
        {"Constants = h = 2", "Element/Family = c-bezier", "Element/Shape parameter = pi*h"});
      EXPECT_TRUE(problem.element.shape_parameter.at(0).depends_on(variables::h));
      EXPECT_TRUE(mentions(warnings_of(problem), {"Shape parameter: ", "cell width"}));
      EXPECT_TRUE(mentions(warnings_of(problem_with({"Constants = pi = 0.3"})), {"pi = 0.3"}));
    }

    TEST(Habits, ACallOfTheSolutionGetsTheLagThatItMeans)
    {
      const std::vector<std::pair<std::string, std::string>> cases{
        {"-u(t - 1)", "Lag = 1' to Equation, and write u_delay1"},
        {"u*(1 - u(x, t-2*min(t, 1)))", "Lag = 2*min(t,1)'"},
        {"u(t/2)", "Lag = t - (t/2)'"},
        {"u(t - 1 - t^2)", "Lag = t - (t - 1 - t^2)'"},
        {"u(x, t)", "write u alone"},
        {"u(1 - u)", "'u*('"},
        {"u(t - u)", "'u*('"},
        {"u(t - ", "Lag = "}};
      for (const auto &[text, advice] : cases)
        EXPECT_TRUE(mentions(refusal("", {"Equation/Source = " + text}), {advice}));
      EXPECT_TRUE(mentions(refusal("", {"Equation/Reaction = u(t - 1)"}), {"in the Source"}));
    }

    TEST(Habits, AParsedFunctionOfDealIIGetsTheEntryToWrite)
    {
      const std::string function = "\nset Function expression = x\nend\n";
      EXPECT_TRUE(mentions(refusal("subsection Initial value" + function),
                           {"case.prm:1: ", "'set Initial value = ...' in subsection Equation"}));
      EXPECT_TRUE(mentions(refusal("subsection Equation\nsubsection Right-hand side" + function),
                           {"case.prm:2: ", "'set Source = ...'", "Constants"}));
      EXPECT_TRUE(mentions(refusal("subsection Boundary" + function), {"'set Value = t'"}));
      EXPECT_TRUE(mentions(refusal("set Function constants = k=1"), {"'set Constants"}));
    }

    TEST(Habits, AKernelInTimeAloneGetsAWarning)
    {
      const auto warning = [](const std::string &kernel) {
        return warnings_of(problem_with({"Equation/Memory 1/Kernel = " + kernel}));
      };
      EXPECT_TRUE(mentions(warning("exp(-2*t)"), {"Memory 1/Kernel: ", "write age"}));
      EXPECT_EQ(warning("exp(-age)") + warning("t*exp(-age)") + warning("1"), "");
      EXPECT_TRUE(
        mentions(refusal("", {"Equation/Memory 1/Kernel = exp(s - t)"}), {"age, which is t - s"}));
    }
  } // namespace
} // namespace hereditas::reading
