#include <hereditas/base/error.h>

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <random>

#include "kernel_test_tools.h"

namespace
{
  using namespace hereditas;
  using namespace kernel_tests;
  using Real = long double;

  /** Every kernel is tested as it stands and as a function of t, which takes another path. */
  class FormulaKernel : public testing::TestWithParam<bool>
  {
  protected:
    static constexpr double now = 2.;

    static std::unique_ptr<Kernel>
    make(const std::string &text, const double oldest_age)
    {
      return make_formula_kernel(kernel_formula(GetParam() ? "t/2*(" + text + ")" : text),
                                 oldest_age, 2.5);
    }

    static double
    integral(const std::string &text, const double oldest_age, const AgeInterval &interval)
    {
      return moments_of(*make(text, oldest_age), interval, now)[0];
    }

    static std::string
    refusal(const std::string &text, const double oldest_age)
    {
      try
        {
          make(text, oldest_age);
        }
      catch (const InputError &error)
        {
          return error.what();
        }
      return "accepted";
    }
  };

  INSTANTIATE_TEST_SUITE_P(SteadyAndChanging, FormulaKernel, testing::Bool());

  TEST_P(FormulaKernel, MomentsAgreeWithBruteForce)
  {
    const std::vector<std::pair<std::string, std::function<Real(Real)>>> kernels{
      {"1", [](Real) { return 1; }},
      {"exp(-age)", [](Real a) { return std::exp(-a); }},
      {"1/(1 + age)", [](Real a) { return 1 / (1 + a); }},
      {"2 + sin(10*age)", [](Real a) { return 2 + std::sin(10 * a); }},
      {"1/(1 + age^2)", [](Real a) { return 1 / (1 + a * a); }},
      {"sin(age)/age + 1", [](Real a) { return std::sin(a) / a + 1; }},
      {"age^2*exp(-age)", [](Real a) { return a * a * std::exp(-a); }},
      {"sqrt(age)", [](Real a) { return std::sqrt(a); }},
      {"log(age/30)", [](Real a) { return std::log(a / 30); }},
      {"exp(-age)/sqrt(age)", [](Real a) { return std::exp(-a) / std::sqrt(a); }},
      {"1 + exp(-age/1e-9)/1e-9", [](Real a) { return 1 + std::exp(-a / 1e-9) / 1e-9; }}};

    std::mt19937 generator(1);
    std::uniform_real_distribution<double> decades(0., 5.);
    std::vector<AgeInterval> intervals{{0., 20.},   {0., 1.},    {0., 1e-25},
                                       {1e-17, 3.}, {7., 1e-20}, {19., 1.}};
    for (int i = 0; i < 12; ++i)
      intervals.push_back(
        {10. * std::pow(0.1, decades(generator)), 10. * std::pow(0.1, decades(generator))});

    for (const auto &[text, exact] : kernels)
      {
        std::vector<Moments> result;
        make(text, 20.)->moments(now, intervals, max_moment, result);
        for (std::size_t i = 0; i < intervals.size(); ++i)
          EXPECT_LT(moment_error(result[i], exact, intervals[i], 40), 1e-13)
            << text << " from " << intervals[i].youngest << " over " << intervals[i].length;
      }
  }

  TEST_P(FormulaKernel, ManyShortIntervalsAreAccurateAtEveryDegree)
  {
    const auto kernel = make("cos(5*age)/(1 + age) + 2", 10.);
    const auto exact = [](const Real a) { return std::cos(5 * a) / (1 + a) + 2; };
    std::vector<AgeInterval> intervals;
    for (int i = 1000; i-- > 0;)
      intervals.push_back({i * 0.01, 0.01});

    std::vector<Moments> all, low;
    kernel->moments(now, intervals, max_moment, all);
    for (unsigned int degree = 0; degree < max_moment; ++degree)
      {
        kernel->moments(now, intervals, degree, low);
        for (std::size_t i = 0; i < intervals.size(); ++i)
          ASSERT_NEAR(low[i][degree], all[i][degree], 1e-13 * all[i][0]);
      }
    for (std::size_t i = 0; i < intervals.size(); ++i)
      ASSERT_LT(moment_error(all[i], exact, intervals[i], 1, 0), 1e-13);
  }

  TEST_P(FormulaKernel, IntegratesPowersNearTheLimitOfIntegrability)
  {
    const auto single = make("age^-0.99", 5.), sum = make("age^-0.99 + 3*age^-0.7 + 1", 5.);
    for (const double length : {1e-30, 1e-6, 0.7, 5.})
      for (unsigned int m = 0; m <= max_moment; ++m)
        {
          const double first = power_moment(-0.99, length, m);
          const double all =
            first + 3. * power_moment(-0.7, length, m) + power_moment(0., length, m);
          EXPECT_NEAR(moments_of(*single, {0., length}, now)[m] / first, 1., 1e-13);
          EXPECT_NEAR(moments_of(*sum, {0., length}, now)[m] / all, 1., 1e-13);
        }
  }

  TEST_P(FormulaKernel, FindsNarrowPeaks)
  {
    EXPECT_NEAR(integral("exp(-age/1e-6)/1e-6", 1., {0., 1.}), 1., 1e-13);
    EXPECT_NEAR(integral("exp(-age/1e-6)/1e-6", 1., {1e-6, 0.5}), std::exp(-1.), 1e-13);
    EXPECT_NEAR(integral("exp(-((age - 1)/0.002)^2)/0.002", 10., {0., 10.}), std::sqrt(M_PI),
                1e-12);
    EXPECT_NEAR(integral("exp(-1/age)*age^-1.5", 4., {0., 4.}), std::sqrt(M_PI) * std::erfc(0.5),
                1e-13);
  }

  TEST_P(FormulaKernel, IntegratesManyOscillations)
  {
    const auto kernel = make("cos(10*age)", 2e4);
    for (const AgeInterval interval : {AgeInterval{0., 100.}, {1e4, 0.125}, {1000., 19000.}})
      EXPECT_NEAR(moments_of(*kernel, interval, now)[0],
                  (std::sin(10. * (interval.youngest + interval.length)) -
                   std::sin(10. * interval.youngest)) /
                    10.,
                  1e-13 * interval.length + 2e-12);
  }

  TEST_P(FormulaKernel, CutsAtJumpsAndKinks)
  {
    const Moments box = moments_of(*make("if(age < 1, 1, 0)", 3.), {0.25, 1.5}, now);
    for (unsigned int m = 0; m <= max_moment; ++m)
      EXPECT_NEAR(box[m], 1.5 * (1. - std::pow(0.5, m + 1)) / (m + 1), 1e-14);
    EXPECT_NEAR(integral("abs(age - 0.7)", 3., {0., 2.}), (0.49 + 1.69) / 2., 1e-14);
    EXPECT_NEAR(integral("floor(age)", 9., {0.5, 4.}), 8., 1e-13);
    EXPECT_NEAR(integral("sqrt((age - 0.7)^2)", 3., {0., 2.}), (0.49 + 1.69) / 2., 1e-13);
    EXPECT_NEAR(integral("sqrt(1 - age^2)", 1., {0., 1.}), M_PI / 4., 1e-13);
  }

  // Near age 1 the distance to a singularity has only so many digits.
  TEST_P(FormulaKernel, IntegratesWeakSingularitiesAtOtherAges)
  {
    EXPECT_NEAR(integral("1/sqrt(1 - age)", 1., {0.75, 0.25}), 1., 1e-9);
    EXPECT_NEAR(integral("1/sqrt(age*(1 - age))", 1., {0., 1.}), M_PI, 1e-9);
    EXPECT_NEAR(integral("1/sqrt(abs(age - 1))", 5., {0., 5.}), 6., 1e-9);
    EXPECT_NEAR(integral("((age - 1)^2)^-0.25", 5., {0., 5.}), 6., 1e-8);
    EXPECT_NEAR(integral("log(1 - age)", 1., {0., 1.}), -1., 1e-9);
    EXPECT_NEAR(integral("sin(age - 1)/(age - 1)", 2., {0.999, 0.002}), 0.002 - 1e-9 / 9., 1e-16);
  }

  TEST_P(FormulaKernel, ToleratesFormulasThatCancelAtYoungAges)
  {
    // Ein(1), and Si(1) + cos(1) - 1.
    EXPECT_NEAR(integral("(1 - exp(-age))/age", 9., {0., 1.}), 0.7965995992970531, 1e-13);
    EXPECT_NEAR(integral("(1 - cos(age))/age^2", 9., {0., 1.}), 0.4863853762353227, 1e-7);
  }

  TEST_P(FormulaKernel, GivesZeroForEmptyIntervals)
  {
    EXPECT_EQ(integral("1/sqrt(age)", 1., {0., 0.}), 0.);
    EXPECT_EQ(integral("0*age", 1., {0., 1.}), 0.);
  }

  TEST_P(FormulaKernel, IsRefusedWithItsOriginTheCauseAndTheAge)
  {
    const auto expect = [](const std::string &text, const double oldest_age,
                           const std::string &cause) {
      const std::string start = "case.prm:7: Kernel: the kernel " + cause;
      EXPECT_EQ(refusal(text, oldest_age).substr(0, start.size()), start) << text;
    };
    for (const char *text :
         {"1/age", "age^-1.2", "exp(-age)/age^2", "1 + 1e-9/age", "1/(age*log(age/9))"})
      expect(text, 3., "is not integrable at age = 0");
    for (const double oldest_age : {1., 2., 3.3})
      for (const char *text : {"1/(age - 1)", "1/(1 - age)^2", "1/abs(age - 1)"})
        expect(text, oldest_age, "is not integrable at age = 1");
    expect("tan(age)", 3., "is not integrable at age = 1.5708");
    expect("sqrt(1 - age)", 3., "is not a number (NaN) at age = 1.");
    expect("exp(age)", 1e3, "is not finite at age = 7");
    EXPECT_EQ(refusal("1/(age + 1e-20)", 3.), "accepted");
    EXPECT_EQ(refusal("1/(age - 1)", 0.999), "accepted");
  }

  TEST(ChangingKernel, MayBeSingularAtTheAgeTAndUndefinedBeyond)
  {
    const auto kernel = make_formula_kernel(kernel_formula("1/sqrt(t - age)"), 4., 4.);
    for (const double time : {1e-8, 0.3, 4.})
      EXPECT_NEAR(moments_of(*kernel, {0., time}, time)[0] / std::sqrt(time), 2., 1e-9);
    EXPECT_FALSE(kernel->exponentials(1e-4));
    EXPECT_THROW(make_formula_kernel(kernel_formula("1/(t - age)"), 4., 4.), InputError);
  }

  TEST(ChangingKernel, FollowsAMovingJump)
  {
    const auto kernel = make_formula_kernel(kernel_formula("if(age < t/3, 1, 0)"), 4., 4.);
    for (const double time : {0.5, 3.})
      EXPECT_NEAR(moments_of(*kernel, {0., time}, time)[0], time / 3., 1e-14);
  }

  TEST(ChangingKernel, IsEvaluatedOnlyWithinTheIntervals)
  {
    std::vector<double> ages;
    const auto record = [&](const Arguments &arguments, const std::size_t n, double *values) {
      for (std::size_t i = 0; i < n; ++i)
        values[i] = 1. / std::sqrt(ages.emplace_back(arguments.value(variables::age, i)));
    };
    const auto kernel = make_formula_kernel(
      Expression::opaque("recorded", {variables::age, variables::t}, record), 4., 4.);

    ages.clear();
    std::vector<Moments> result;
    kernel->moments(3., {{0., 0.25}, {0.25, 0.75}, {2., 1.}}, 2, result);
    EXPECT_NEAR(result[0][0] + result[1][0], 2., 1e-13);
    EXPECT_TRUE(std::all_of(ages.begin(), ages.end(), [](const double age) {
      return (0. < age && age <= 1.) || (2. <= age && age <= 3.);
    }));
  }
} // namespace
