#include <hereditas/expression/past_integrals.h>

#include <gtest/gtest.h>

#include <cmath>

#include "formulas.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::formulas;

  void
  expect_formula(const Expression &computed,
                 const std::string &closed_form,
                 const std::vector<double> &times = {1e-6, 0.3, 1., 1.001, 7.})
  {
    for (const double t : times)
      {
        const double expected = value(formula(closed_form), 0.4, t);
        EXPECT_NEAR(value(computed, 0.4, t), expected, 1e-12 * std::abs(expected) + 1e-15)
          << computed.text() << " at " << t;
      }
  }

  Expression
  memory(const std::string &kernel, const std::string &f, const std::optional<double> window = {})
  {
    return memory_integral(formula(kernel), formula(f), window);
  }

  TEST(CaputoFormula, IsExactForPowersAndRelaxation)
  {
    for (const double order : {0.01, 0.05, 0.5, 0.9, 0.9999})
      {
        const auto with_order = [order](const std::string &text) {
          return formula(text).substitute(variables::y, order);
        };
        const auto check = [&](const std::string &f, const std::string &closed_form,
                               const std::vector<double> &times) {
          expect_formula(caputo_derivative(with_order(f), order), with_order(closed_form).text(),
                         times);
        };
        const std::vector<double> times{0., 1e-9, 0.3, 1., 1e6};
        check("1 + t", "t^(1 - y)/gamma(2 - y)", times);
        check("t^3", "6*t^(3 - y)/gamma(4 - y)", times);
        check("t^y", "gamma(1 + y)", times);

        const std::string relaxation = "mittag_leffler(y, -t^y)";
        check(relaxation, "-" + relaxation, {1e-3, 0.3, 1., 50.});
        // Even at t = 1e-300, t^0.01 is still 0.001 away from its limit.
        EXPECT_NEAR(caputo_derivative(with_order(relaxation), order).at_time(0.), -1.,
                    order < 0.05 ? 3e-3 : 1e-12);
      }
  }

  TEST(CaputoFormula, HandlesKinksJumpsAndInfiniteStarts)
  {
    expect_formula(caputo_derivative(formula("min(t, 1)"), 0.9),
                   "(t^0.1 - max(t - 1, 0)^0.1)/gamma(1.1)");
    expect_formula(caputo_derivative(formula("max(t - 1, 0)^0.3"), 0.3),
                   "if(t > 1, gamma(1.3), 0)");
    expect_formula(caputo_derivative(formula("t > 1"), 0.5), "if(t > 1, 1/sqrt(pi*(t - 1)), 0)");
    expect_formula(caputo_derivative(formula("t^0.1"), 0.6), "if(t > 0, gamma(1.1)/sqrt(pi*t), 0)",
                   {0., 1e-6, 2.});
    expect_formula(caputo_derivative(formula("exp(x*t)"), 0.5), "sqrt(x)*exp(x*t)*erf(sqrt(x*t))");
  }

  TEST(MemoryFormula, HandlesHardKernels)
  {
    expect_formula(memory("age^-0.9", "t^0.05"), "gamma(0.1)*gamma(1.05)/gamma(1.15)*t^0.15",
                   {0., 1e-6, 1., 1e6});
    expect_formula(memory("age^-0.999", "1"), "t^(1 - 0.999)/(1 - 0.999)");
    expect_formula(memory("log(age)", "1"), "t*log(t) - t");
    expect_formula(memory("1e8*exp(-1e8*age)", "t"), "t - 1e-8*(1 - exp(-1e8*t))");
    expect_formula(memory("exp(-1e4*(age - 1)^2)", "1"), "sqrt(pi)/100", {2., 30., 100.});
    expect_formula(memory("t*age", "t"), "t^4/6");
    expect_formula(memory("age < t/2", "1"), "t/2");
    EXPECT_NEAR(memory("cos(50*age)", "1").at_time(100.), std::sin(5000.) / 50, 1e-11);
    EXPECT_TRUE(std::isnan(value(memory("age^-1.5", "1"), 0., 1.)));
  }

  TEST(MemoryFormula, HandlesWindowsAndKinks)
  {
    expect_formula(memory("1", "t", 2.), "(t^2 - max(t - 2, 0)^2)/2");
    expect_formula(history_integral(1., formula("t"), 2.), "-max(2 - t, 0)^2/2");
    expect_formula(history_integral(formula("age^-0.5"), 1., 2.), "2*max(sqrt(2) - sqrt(t), 0)",
                   {0., 1e-6, 1., 3.});
    expect_formula(memory("1", "abs(t - 1) < 2^-20"), "2^-19", {3.});
    expect_formula(memory("1", "abs(t - x)"), "(x^2 + (t - x)*abs(t - x))/2", {0.3, 1., 7.});
  }
} // namespace
