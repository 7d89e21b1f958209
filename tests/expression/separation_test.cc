#include <hereditas/expression/separation.h>

#include <gtest/gtest.h>

#include <cmath>

#include "formulas.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::formulas;

  TEST(FormulaSeparation, SplitsCompletely)
  {
    const std::vector<std::pair<std::string, std::size_t>> cases{
      {"0", 0},
      {"t*sin(x) - sin(x)/3", 1},
      {"x*y*t + y*x", 1},
      {"(1 + t*x)*(t + y)", 4},
      {"(x + t)/(y*exp(t))", 2},
      {"(t*x)^3", 1},
      {"sqrt(t*x^2)", 1},
      {"abs(t*x)", 1},
      {"exp(x - 2*t)", 1},
      {"exp(-t - x^2)", 1},
      {"sin(pi*(x - t))", 2},
      {"cos(x + y + t^2)", 2},
      {"if(t < 1, sqrt(1 - t)*x, x + y*t)", 2},
      {"if(x > 0, t*log(x), 1)", 2},
      {"if(t < 1, 1/(1 + x^2), 0)", 1}};
    for (const auto &[text, n_products] : cases)
      {
        SCOPED_TRACE(text);
        const Separation separation = separate(formula(text));
        EXPECT_TRUE(separation.remainder.is_zero());
        EXPECT_EQ(separation.products.size(), n_products);
        for (const Separation::Product &product : separation.products)
          {
            EXPECT_FALSE(product.time.depends_on_position());
            EXPECT_FALSE(product.rest.depends_on(variables::t));
            EXPECT_EQ(product.time.origin(), "case.prm:3: Entry");
            EXPECT_EQ(product.rest.origin(), "case.prm:3: Entry");
          }
        for (const double t : {0.5, 2.})
          for (const double x : {-0.3, 0.6})
            EXPECT_NEAR(separated_value(separation, x, t), value(formula(text), x, t), 1e-14);
      }
  }

  TEST(FormulaSeparation, MovesNumbersToTheTimeFactor)
  {
    EXPECT_EQ(separate(0.05).products.at(0).rest.constant_value(), 1.);
    for (const char *text : {"2*sin(x)", "t*sin(x)", "-sin(x)/4", "sin(x)*3*t"})
      EXPECT_EQ(separate(formula(text)).products.at(0).rest.text(), "sin(x)") << text;
  }

  TEST(FormulaSeparation, LeavesTheSolutionInTheRemainder)
  {
    const Separation separation = separate(formula("t*(x + u) + u*(1 - u)"));
    ASSERT_EQ(separation.products.size(), 1U);
    EXPECT_EQ(separation.products[0].rest.text(), "x");
    EXPECT_DOUBLE_EQ(value(separation.remainder, 5., 3.), 0.76);
  }

  TEST(FormulaSeparation, LeavesWhatIsRisky)
  {
    for (const char *text :
         {"exp(1000*(x - t))", "exp(-(x - t)^2)", "(x - t)^2", "(x - t)*(x - t)", "sqrt(t*x)",
          "(t*x)^400", "if(t > 9, log(x), 0)", "if(x > 9, sqrt(1 - t), 0)", "if(x < t, 1, 0)"})
      EXPECT_TRUE(separate(formula(text)).products.empty()) << text;
    EXPECT_TRUE(separate(formula("exp(x - t)"), 1000.).products.empty());
    EXPECT_TRUE(separate(formula("exp(100*(x - t))"), 1.).remainder.is_zero());
  }

  TEST(FormulaSeparation, BoundsItsGrowth)
  {
    std::string text = "1";
    for (int k = 1; k <= 40; ++k)
      text += "*(t + cos(" + std::to_string(k) + "*x))";
    const Separation separation = separate(formula(text));
    EXPECT_LE(separation.products.size(), max_products);
    EXPECT_NEAR(separated_value(separation, 0., 1.), std::exp2(40), 1e-3);
  }
} // namespace
