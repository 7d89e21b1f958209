#include <hereditas/base/error.h>
#include <hereditas/base/spelling.h>

#include <gtest/gtest.h>

#include <cmath>

#include "formulas.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::formulas;

  std::string
  complaint(const std::string &text)
  {
    try
      {
        formula(text);
      }
    catch (const InputError &error)
      {
        return error.what();
      }
    return "accepted";
  }

  /** Checks formulas at x = 2. */
  void
  expect_values(const std::vector<std::pair<std::string, double>> &cases)
  {
    for (const auto &[text, expected] : cases)
      EXPECT_NEAR(value(formula(text), 2.), expected, 4e-15 * std::abs(expected)) << text;
  }

  TEST(FormulaParser, FollowsTheUsualPrecedence)
  {
    expect_values({{"1 + x*3", 7.},
                   {"-x^2", -4.},
                   {"x^3^2", 512.},
                   {"x**3", 8.},
                   {"x^-2", 0.25},
                   {"x^-x^2", 0.0625},
                   {"8/x/2", 2.},
                   {"1 - x - 3", -4.},
                   {"3*-x", -6.},
                   {"+x - -x", 4.},
                   {"1 + x < 4", 1.},
                   {"x > 1 || x > 5 && x > 6", 1.},
                   {"x >= 2 & x <= 2", 1.},
                   {"x != 2 | x == 3", 0.},
                   {"x && 5", 1.},
                   {"x < 1 ? 4 : x < 3 ? 5 : 6", 5.},
                   {".5e1 + 2. + 1E-1", 7.1}});
  }

  TEST(FormulaParser, KnowsTheFunctions)
  {
    const double pi = std::acos(-1.);
    expect_values({{"sin(pi/3/x)", 0.5},
                   {"cos(Pi*x)", 1.},
                   {"tan(PI/x/2)", 1.},
                   {"cot(_pi/3/x)", std::sqrt(3.)},
                   {"csc(pi/3/x)", 2.},
                   {"sec(pi*x/6)", 2.},
                   {"asin(1/x)", pi / 6},
                   {"acos(1/x)", pi / 3},
                   {"atan(x/2)", pi / 4},
                   {"atan2(x, -x)", 0.75 * pi},
                   {"sinh(ln(x))", 0.75},
                   {"cosh(log(x))", 1.25},
                   {"tanh(ln(x))", 0.6},
                   {"sech(ln(x))", 0.8},
                   {"exp(asinh(1.5/x))", 2.},
                   {"e^acosh(2.5/x)", 2.},
                   {"_e^atanh(1.2/x)", 2.},
                   {"log2(4*x)", 3.},
                   {"log10(50*x)", 2.},
                   {"sqrt(8*x)", 4.},
                   {"pow(x, 5)", 32.},
                   {"abs(-x)", 2.},
                   {"sign(-x)", -1.},
                   {"sign(x - 2)", 0.},
                   {"floor(-1/x)", -1.},
                   {"ceil(1/x)", 1.},
                   {"int(-5/x)", -3.},
                   {"rint(-5/x)", -2.},
                   {"min(3, x, 4)", 2.},
                   {"max(x)", 2.},
                   {"sum(1, x, 3)", 6.},
                   {"avg(1, x, 6)", 3.},
                   {"erf(x)", 0.99532226501895273},
                   {"erfc(x)", 0.0046777349810472658},
                   {"gamma(1/x)", std::sqrt(pi)},
                   {"besselj(0, x)", 0.22389077914123567},
                   {"besselj(0.5, x)", std::sin(2.) / std::sqrt(pi)},
                   {"lambda*x", 5.}});
  }

  TEST(FormulaParser, LetsTheUserDefineE)
  {
    EXPECT_EQ(Expression::parse("2*e", {{}, {{"e", 4.}}, {}}).constant_value(), 8.);
  }

  TEST(FormulaParser, NamesTheCauseOfAMistake)
  {
    const std::vector<std::pair<std::string, std::string>> cases{
      {"Sin(x)", "unknown function 'Sin'; did you mean 'sin'?"},
      {"lamda*x", "did you mean 'lambda'?"},
      {"1,5", "decimal comma, write 1.5"},
      {"sin(0,5)", "decimal comma, write 0.5"},
      {"(1,5)", "decimal comma"},
      {"2x", "write '2*x'"},
      {"x(1 + t)", "an operator is missing"},
      {"x=3", "write '=='"},
      {"sin(x", "never closed"},
      {"x)", "no matching '('"},
      {"atan2(x)", "takes 2 arguments, not 1"},
      {"max()", "1 or more"},
      {"2*h", "only the shape parameter"},
      {"rand()", "'rand' is not supported"},
      {" ", "empty"},
      {"x +", "missing after '+'"},
      {"*x", "missing before '*'"},
      {"sin x", "needs brackets"},
      {"0 < x < 1", "cannot be chained"},
      {"x ? 1", "has no ':'"},
      {"1.2.3", "misplaced '.'"},
      {"1e999", "out of the range"},
      {"[x]", "round"},
      {"2*\u03c0", "'\u03c0'"},
      {"mittag_leffler(3, x)", "0 < alpha <= 2"},
      {"besselj(1e9, x)", "at most 1000"}};
    for (const auto &[text, cause] : cases)
      {
        const std::string message = complaint(text);
        EXPECT_EQ(message.rfind("case.prm:3: Entry: ", 0), 0U) << message;
        EXPECT_NE(message.find(cause), std::string::npos) << message;
      }
  }

  TEST(FormulaParser, RefusesInputBeyondItsLimits)
  {
    const unsigned int depth = Expression::max_depth;
    EXPECT_EQ(complaint(repeated("sin(", depth) + "x" + repeated(")", depth)), "accepted");
    for (const char *opening : {"(", "sin(", "-", "x^", "x?x:"})
      EXPECT_NE(complaint(repeated(opening, 10000) + "x").find("nested more than"),
                std::string::npos)
        << opening;
    EXPECT_NE(complaint(repeated("x+", Expression::max_length / 2) + "x").find("longer than"),
              std::string::npos);
  }

  TEST(FormulaParser, HandlesTheLongestFlatSum)
  {
    const unsigned int n = Expression::max_length / 2;
    const Expression sum = formula(repeated("x+", n - 1) + "x");
    EXPECT_EQ(value(sum, 2.), 2. * n);
    EXPECT_EQ(sum.derivative(variables::x).constant_value(), n);
    EXPECT_EQ(sum.text(), repeated("x + ", n - 1) + "x");
  }

  TEST(NearestWord, SuggestsOnlyWhatIsNear)
  {
    const std::vector<std::string> words{"Diffusion", "End time", "Step", "x"};
    EXPECT_EQ(nearest_word("difusion", words), "Diffusion");
    EXPECT_EQ(nearest_word("Setp", words), "Step");
    EXPECT_EQ(nearest_word("X", words), "x");
    EXPECT_EQ(nearest_word("q", words), std::nullopt);
    EXPECT_EQ(nearest_word("Viscosity", words), std::nullopt);
  }
} // namespace
