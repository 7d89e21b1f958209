#include <hereditas/base/error.h>

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "formulas.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::formulas;

  TEST(FormulaEvaluation, MixesArraysAndNumbersAtAnyLength)
  {
    const Expression f = formula("(4*t + 1)*sin(x)^3 - t/(1 + x^2) + if(x < 300, x, t)");
    for (const std::size_t n : {0, 1, 5, 256, 1027})
      {
        std::vector<double> x(n), values(n);
        std::iota(x.begin(), x.end(), 0.);
        f.evaluate(Arguments().set_array(variables::x, x.data()).set(variables::t, 2.), n,
                   values.data());
        for (std::size_t i = 0; i < n; ++i)
          EXPECT_NEAR(
            values[i],
            9 * std::pow(std::sin(x[i]), 3) - 2 / (1 + x[i] * x[i]) + (i < 300 ? x[i] : 2.), 1e-12);
      }
  }

  TEST(FormulaEvaluation, IgnoresTheUnusedBranch)
  {
    for (const char *text :
         {"if(x > 0, log(x), 0)", "x < 0 ? 0 : 1/(x + 1)", "x > 0 && sqrt(x)",
          "1 - (x < 0 || sqrt(x))", "if(x > 0, besselj(0.5, x) + gamma(x), 0)", "if(0, 1/0, 0)"})
      {
        EXPECT_EQ(value(formula(text), -1.), 0.) << text;
        EXPECT_EQ(value(formula(text).derivative(variables::x), -1.), 0.) << text;
      }
  }

  TEST(FormulaEvaluation, NamesTheEntryAndThePlaceOfNaN)
  {
    const std::array<double, 3> x{3., 0.5, 0.25};
    std::array<double, 3> values{};
    try
      {
        (2. * formula("max(sqrt(x - t), u_delay1)"))
          .evaluate_finite(Arguments().set_array(variables::x, x.data()).set(variables::t, 1.), 3,
                           values.data());
        FAIL();
      }
    catch (const FormulaError &error)
      {
        EXPECT_STREQ(error.what(),
                     "case.prm:3: Entry: the formula gives NaN at x = 0.5, t = 1, u_delay1 = 0");
      }
    EXPECT_THROW(formula("1/t").at_time(0.), FormulaError);
  }

  TEST(FormulaEvaluation, AllowsCallbacksToEvaluateFormulas)
  {
    const Expression inner = formula("x^2 + 1");
    const Expression opaque = Expression::opaque(
      "inner", {variables::x}, [&inner](const Arguments &arguments, std::size_t n, double *values) {
        inner.evaluate(arguments, n, values);
      });
    std::vector<double> x(600), values(600);
    std::iota(x.begin(), x.end(), 0.);
    (formula("3*x") + opaque)
      .evaluate(Arguments().set_array(variables::x, x.data()), x.size(), values.data());
    for (std::size_t i = 0; i < x.size(); ++i)
      EXPECT_EQ(values[i], i * i + 3 * i + 1);
    EXPECT_TRUE(opaque.derivative(variables::t).is_zero());
    EXPECT_THROW(opaque.derivative(variables::x), InputError);
  }

  TEST(FormulaEvaluation, TakesAnyNumberOfPastValues)
  {
    const Variable far = variables::first_past + 100;
    const Expression f = Expression::variable(far) + Expression::variable(far + 1);
    EXPECT_TRUE(f.depends_on_solution());
    EXPECT_FALSE(f.depends_on_position());
    EXPECT_EQ(value(f, Arguments().set(far, 3.)), 3.);
  }

  TEST(FormulaEvaluation, FoldsWhatBecomesConstant)
  {
    EXPECT_TRUE(formula("0*log(x)").is_zero());
    EXPECT_EQ(formula("t*abs(x) + cos(t)").substitute(variables::t, 0.).constant_value(), 1.);
    EXPECT_TRUE(formula("if(lambda > 1, x, abs(x))").is_smooth());
    EXPECT_FALSE(formula("sin(abs(x))").is_smooth());
  }
} // namespace
