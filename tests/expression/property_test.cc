#include <hereditas/base/error.h>
#include <hereditas/expression/separation.h>

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "formulas.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::formulas;

  /** A formula, and its value at (x, t) as C++ computes it. */
  struct Sample
  {
    std::string text;
    double value;
  };

  constexpr double x = 0.37, t = 0.81;

  Sample
  random_formula(std::mt19937 &random, const unsigned int depth)
  {
    if (depth == 0)
      {
        const std::array<Sample, 5> leaves{
          {{"x", x}, {"t", t}, {"2", 2.}, {"0.3", 0.3}, {"(-1.5)", -1.5}}};
        return leaves[random() % leaves.size()];
      }
    const auto [p, a] = random_formula(random, depth - 1);
    const auto [q, b] = random_formula(random, random() % depth);
    const std::array<Sample, 11> choices{{{"(" + p + "+" + q + ")", a + b},
                                          {"(" + p + " - " + q + ")", a - b},
                                          {"(" + p + "*" + q + ")", a * b},
                                          {"(" + p + "/(2 + " + q + "**2))", a / (2 + b * b)},
                                          {"(-" + p + "^2)", -a * a},
                                          {"sin(" + p + "+" + q + ")", std::sin(a + b)},
                                          {"cos(" + p + ")", std::cos(a)},
                                          {"exp(tanh(" + p + ") - t)", std::exp(std::tanh(a) - t)},
                                          {"sqrt(1 + " + p + "^2)", std::sqrt(1 + a * a)},
                                          {"if(t < 0.5, " + p + ", " + q + ")", b},
                                          {"(x < 0.5 ? " + p + " : " + q + ")", a}}};
    return choices[random() % choices.size()];
  }

  TEST(FormulaProperties, HoldForRandomFormulas)
  {
    std::mt19937 random(1);
    for (int trial = 0; trial < 1500; ++trial)
      {
        const auto [text, expected] = random_formula(random, 1 + trial % 4);
        SCOPED_TRACE(text);
        const Expression f = formula(text);
        const double tolerance = 1e-12 * (1 + std::abs(expected));
        ASSERT_NEAR(value(f, x, t), expected, tolerance);
        ASSERT_EQ(formula(f.text()).graph(), f.graph()) << f.text();

        const double slope = difference_quotient(f, x, t);
        ASSERT_NEAR(value(f.derivative(variables::x), x, t), slope, 1e-7 * (1 + std::abs(slope)));
        ASSERT_NEAR(separated_value(separate(f), x, t), expected, tolerance);
      }
  }

  TEST(FormulaProperties, RandomTextIsRefusedOrReadsBack)
  {
    const std::vector<std::string> pieces{"x", "t", "1", "0",    ".5",   "e",   "(",   ")",  ",",
                                          "+", "-", "*", "/",    "^",    "<",   "==",  "&&", "|",
                                          "?", ":", " ", "sin(", "min(", "if(", "\xff"};
    std::mt19937 random(2);
    unsigned int n_accepted = 0;
    for (int trial = 0; trial < 20000; ++trial)
      {
        std::string text;
        for (int i = 0; i <= trial % 8; ++i)
          text += pieces[random() % pieces.size()];
        Expression f;
        try
          {
            f = formula(text);
          }
        catch (const InputError &)
          {
            continue;
          }
        ++n_accepted;
        ASSERT_EQ(formula(f.text()).text(), f.text()) << text;
      }
    EXPECT_GT(n_accepted, 500U);
  }
} // namespace
