#include <hereditas/expression/switches.h>

#include <gtest/gtest.h>

#include <cmath>

#include "formulas.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::formulas;

  std::vector<Switch>
  switches(const std::string &text, const double end = 1000.)
  {
    return find_switches(formula(text), variables::t, 0., end);
  }

  void
  expect_switches(const std::string &text,
                  const std::vector<double> &expected,
                  const double tolerance = 0.,
                  const double end = 1000.)
  {
    const std::vector<Switch> found = switches(text, end);
    ASSERT_EQ(found.size(), expected.size()) << text;
    for (std::size_t i = 0; i < found.size(); ++i)
      EXPECT_NEAR(found[i].position, expected[i], tolerance) << text;
  }

  TEST(FormulaSwitches, AreExactForPlainConditions)
  {
    for (const char *text : {"t < 1", "t <= 1", "abs(t - 1)", "x*max(t, 1)", "sign(1 - t)",
                             "t + 100 < 101", "(t < 1) + (2*t > 2)"})
      expect_switches(text, {1.});
    expect_switches("t < 1/3", {1. / 3});
    expect_switches("floor(t)", {1., 2., 3.}, 0., 3.);
    expect_switches("ceil(t)", {1., 2., 3.}, 0., 3.);
    expect_switches("t < 1e-6", {1e-6}, 0., 1e12);
    for (const char *text : {"sin(t)", "t > 0", "t^2 > 0", "x < t", "abs(x)", "t < 2000"})
      expect_switches(text, {});
  }

  TEST(FormulaSwitches, TellKinksFromJumps)
  {
    EXPECT_FALSE(switches("abs(t - 1) + min(t, 1)").at(0).may_jump);
    EXPECT_TRUE(switches("abs(t - 1) + (t < 1)").at(0).may_jump);
  }

  TEST(FormulaSwitches, CatchNarrowWindows)
  {
    expect_switches("t > 5 && t < 5.000001", {5., 5.000001});
    expect_switches("abs(t - 5) < 1e-6", {5 - 1e-6, 5., 5 + 1e-6}, 1e-14);
    expect_switches("(t - 5)^2 < 1e-12", {5 - 1e-6, 5 + 1e-6}, 1e-14);
    expect_switches("t - floor(t) < 1e-6", {1e-6, 1., 1 + 1e-6}, 1e-14, 1.5);
  }

  TEST(FormulaSwitches, FindEveryZeroOfASine)
  {
    std::vector<double> zeros(6366);
    for (std::size_t k = 0; k < zeros.size(); ++k)
      zeros[k] = (k + 1) * std::acos(-1.);
    expect_switches("sin(t) > 0", zeros, 1e-11, 20000.);
  }

  TEST(FormulaSwitches, DoNotDependOnTheLengthOfTheInterval)
  {
    expect_switches("exp(-((t - 765432)/0.25)^2) > exp(-1)", {765431.75, 765432.25}, 1e-9, 1e9);
    const std::vector<Switch> found = switches("sin(t) > 0.999999", 1e9);
    ASSERT_EQ(found.size(), max_switches);
    EXPECT_NEAR(found.back().position, (max_switches - 1.5) * M_PI + std::acos(0.999999), 1e-8);
  }

  TEST(FormulaSwitches, StopAtTheStatedCount)
  {
    const std::vector<Switch> found = switches("floor(t)", 1e9);
    ASSERT_EQ(found.size(), max_switches);
    EXPECT_EQ(found.back().position, max_switches);
  }
} // namespace
