#include <gtest/gtest.h>

#include <algorithm>
#include <utility>

#include "kernel_test_tools.h"

namespace
{
  using namespace hereditas;
  using namespace kernel_tests;

  /** The sum for a kernel without a window, after a test of its promise by brute force. */
  ExponentialSum
  verified_sum(const Expression &formula, const double oldest_age, const double tolerance)
  {
    SCOPED_TRACE(testing::Message()
                 << formula.text() << " to " << oldest_age << " at " << tolerance);
    const auto kernel = make_formula_kernel(formula, oldest_age, oldest_age);
    const auto found = kernel->exponentials(tolerance);
    if (!found)
      {
        ADD_FAILURE() << "no sum";
        return {};
      }

    const ExponentialSum &sum = *found;
    EXPECT_TRUE(
      std::is_sorted(sum.modes.begin(), sum.modes.end(),
                     [](const auto &a, const auto &b) { return a.rate.real() < b.rate.real(); }));

    long double mass = std::abs(moments_of(*kernel, {0., sum.youngest_age})[0]), error = 0,
                worst = 0;
    for_graded_points(oldest_age - sum.youngest_age, 23, 32,
                      [&](const long double x, const long double weight) {
                        const double age = sum.youngest_age + x;
                        double value = 0.;
                        formula.evaluate_finite(Arguments().set(variables::age, age), 1, &value);
                        mass += weight * std::abs(value);
                        error += weight * std::abs(value - value_of(sum, age));
                        worst = std::max(worst, error / mass);
                      });
    EXPECT_LE(worst, tolerance);
    return sum;
  }

  ExponentialSum
  verified_sum(const std::string &text, const double oldest_age, const double tolerance)
  {
    return verified_sum(kernel_formula(text), oldest_age, tolerance);
  }

  bool
  grows(const ExponentialSum &sum)
  {
    return !sum.modes.empty() && sum.modes[0].rate.real() < 0.;
  }

  TEST(ExponentialFit, RecoversShortSumsExactly)
  {
    using Modes = std::vector<ExponentialSum::Mode>;
    const std::vector<std::pair<std::string, Modes>> kernels{
      {"0", {}},
      {"3", {{0., 3.}}},
      {"exp(-age)", {{1., 1.}}},
      {"exp(0.1*age)", {{-0.1, 1.}}},
      {"sin(10*age)", {{{0., 10.}, {0., 1.}}}},
      {"exp(-age)*cos(3*age)", {{{1., 3.}, 1.}}},
      {"exp(-age/100) - exp(-age)*sin(7*age) + 1e6*exp(-1e6*age)",
       {{0.01, 1.}, {{1., 7.}, {0., -1.}}, {1e6, 1e6}}}};

    for (const auto &[text, modes] : kernels)
      for (const double tolerance : {1e-4, 1e-11})
        {
          const ExponentialSum sum = verified_sum(text, 30., tolerance);
          EXPECT_EQ(sum.youngest_age, 0.) << text;
          ASSERT_EQ(sum.modes.size(), modes.size()) << text;
          for (std::size_t k = 0; k < modes.size(); ++k)
            {
              EXPECT_LE(std::abs(sum.modes[k].rate - modes[k].rate),
                        1e-10 * std::abs(modes[k].rate))
                << text;
              EXPECT_LE(std::abs(sum.modes[k].weight / modes[k].weight - 1.), 1e-10) << text;
            }
        }
  }

  TEST(ExponentialFit, HoldsThePhaseOverManyPeriods)
  {
    const ExponentialSum sum = verified_sum("sin(10*age)", 2e4, 1e-9);
    EXPECT_EQ(sum.modes.size(), 1U);
    EXPECT_FALSE(grows(sum));
  }

  struct Case
  {
    const char *text;
    double oldest_age;

    /** At the tolerance 1e-7. */
    std::size_t most_modes;
    double latest_start;
  };

  constexpr std::array<Case, 20> cases{{{"1/(1 + age)", 20., 11, 0.},
                                        {"1/(1 + age)", 1e6, 36, 0.},
                                        {"(1 + age)^-0.3", 1e3, 18, 0.},
                                        {"1/(1 + age^2)", 100., 17, 0.},
                                        {"exp(-age^2)", 20., 6, 0.},
                                        {"age*exp(-age)", 50., 1, 0.},
                                        {"1 - age/2", 2., 1, 0.},
                                        {"age", 2., 1, 0.},
                                        {"1 - age^2", 1., 3, 0.},
                                        {"cos(5*age)/(1 + age)", 30., 16, 0.},
                                        {"besselj(0, age)", 100., 11, 0.},
                                        {"sin(age)/age", 50., 9, 0.},
                                        {"age^2*exp(-age)", 50., 6, 0.1},
                                        {"exp(-age) - exp(-2*age)", 20., 2, 1e-3},
                                        {"1/sqrt(age)", 10., 47, 1.1e-8},
                                        {"age^-0.9", 10., 47, 1.1e-8},
                                        {"exp(-age)/sqrt(age)", 100., 45, 1e-7},
                                        {"mittag_leffler(0.5, -sqrt(age))", 100., 38, 1.1e-7},
                                        {"log(age)", 10., 43, 1.1e-8},
                                        {"if(age < 1, 1, 1/age)", 10., 9, 1.001}}};

  TEST(ExponentialFit, IsShortAndDoesNotGrow)
  {
    for (const auto &[text, oldest_age, most_modes, latest_start] : cases)
      {
        const ExponentialSum sum = verified_sum(text, oldest_age, 1e-7);
        EXPECT_LE(sum.modes.size(), most_modes) << text;
        EXPECT_LE(sum.youngest_age, latest_start) << text;
        EXPECT_FALSE(grows(sum)) << text;
      }
  }

  TEST(ExponentialFit, MeetsLooseAndTightTolerances)
  {
    for (const Case &kernel : cases)
      for (const double tolerance : {1e-4, 1e-11})
        verified_sum(kernel.text, kernel.oldest_age, tolerance);
  }

  TEST(ExponentialFit, DoesNotDependOnUnits)
  {
    for (const Case &kernel : cases)
      for (const auto &[age_unit, unit] : {std::pair(1e-6, 1e10), {1e6, 1e-10}})
        {
          const Expression age = Expression::variable(variables::age) / age_unit;
          const ExponentialSum sum =
            verified_sum(unit * kernel_formula(kernel.text).substitute(variables::age, age),
                         kernel.oldest_age * age_unit, 1e-7);
          EXPECT_LE(sum.modes.size(), kernel.most_modes) << kernel.text;
          EXPECT_LE(sum.youngest_age, kernel.latest_start * age_unit) << kernel.text;
        }
  }

  TEST(ExponentialFit, NeedsNoModesAfterAKernelEnds)
  {
    const ExponentialSum sum = verified_sum("if(age < 1, 1, 0)", 10., 1e-9);
    EXPECT_TRUE(sum.modes.empty());
    EXPECT_NEAR(sum.youngest_age, 1., 1e-12);
  }

  TEST(ExponentialFit, DoesNotLetModesGrowLongAfterAWindow)
  {
    const auto sum =
      make_formula_kernel(kernel_formula("exp(0.1*age)"), 5., 1e3)->exponentials(1e-8);
    EXPECT_FALSE(sum && grows(*sum));
  }

  TEST(ExponentialFit, GivesUpOnKernelsWithoutAShortSum)
  {
    for (const char *text : {"sin(age^2)", "abs(sin(age))", "1/sqrt(100 - age)"})
      EXPECT_FALSE(make_formula_kernel(kernel_formula(text), 100., 100.)->exponentials(1e-8))
        << text;
  }
} // namespace
