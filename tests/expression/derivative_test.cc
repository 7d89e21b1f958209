#include <hereditas/base/error.h>

#include <gtest/gtest.h>

#include <cmath>

#include "formulas.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::formulas;

  Expression
  slope(const std::string &text)
  {
    return formula(text).derivative(variables::x);
  }

  TEST(FormulaDerivative, MatchesDifferencesForEveryFunction)
  {
    for (const char *text : {"sin(x)",
                             "cos(x)",
                             "tan(x)",
                             "cot(x)",
                             "asin(x)",
                             "acos(x)",
                             "atan(x)",
                             "atan2(x, 1 - x^2)",
                             "sinh(x)",
                             "cosh(x)",
                             "tanh(x)",
                             "sech(x)",
                             "asinh(x)",
                             "acosh(1 + x)",
                             "atanh(x)",
                             "exp(2*x)",
                             "log(x)",
                             "log2(x)",
                             "log10(x)",
                             "sqrt(x)",
                             "erf(x)",
                             "erfc(x)",
                             "gamma(x)",
                             "besselj(0, x)",
                             "besselj(1.5, x)",
                             "mittag_leffler(0.6, -3*x)",
                             "mittag_leffler(1.5, 0.7, x)",
                             "x^x",
                             "2^x",
                             "abs(x - 1)*x",
                             "min(x, x^2)",
                             "max(x, x^2)",
                             "floor(9*x)*x"})
      {
        Expression f = formula(text);
        for (int order = 1; order <= 2; ++order)
          {
            const double expected = difference_quotient(f, 0.4, 0.);
            f = f.derivative(variables::x);
            EXPECT_NEAR(value(f, 0.4), expected, 1e-9 * (1 + std::abs(expected)))
              << text << ", order " << order;
          }
      }
  }

  TEST(FormulaDerivative, IsRightAtAwkwardPoints)
  {
    EXPECT_EQ(value(slope("x^2"), 0.), 0.);
    EXPECT_EQ(value(slope("x^3"), -2.), 12.);
    EXPECT_EQ(value(slope("t^0.5*sin(x)"), 1., 0.), 0.);
    EXPECT_EQ(value(slope("sqrt(t*x)"), 1., 0.), 0.);
    EXPECT_EQ(value(slope("x*sqrt(x)"), 0.), 0.);
    EXPECT_EQ(value(slope("t^x"), 2., 0.), 0.);
    EXPECT_EQ(value(slope("sqrt(max(x, 0))"), -1.), 0.);
    EXPECT_EQ(value(slope("max(x, 0)^1.5").derivative(variables::x), -1.), 0.);
    EXPECT_EQ(value(slope("1/(1 + exp(1000*x))").derivative(variables::x), 1.), 0.);
    EXPECT_EQ(value(slope("tanh(1000*x)").derivative(variables::x), 1.), 0.);
    EXPECT_EQ(value(slope("sqrt(x)"), 0.), HUGE_VAL);
  }

  TEST(FormulaDerivative, SharesItsParts)
  {
    // The n-fold sine is x - n x^3/6 + ...
    const unsigned int n = 150;
    const Expression third = slope(repeated("sin(", n) + "x" + repeated(")", n))
                               .derivative(variables::x)
                               .derivative(variables::x);
    EXPECT_DOUBLE_EQ(value(third, 0.), -1. * n);
    EXPECT_LT(third.text().size(), 100000U);
  }

  TEST(FormulaDerivative, RefusesTheOrderOfASpecialFunction)
  {
    EXPECT_THROW(slope("besselj(x, 1)"), InputError);
    EXPECT_THROW(slope("mittag_leffler(x, 1)"), InputError);
  }
} // namespace
