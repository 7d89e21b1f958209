
#include <gtest/gtest.h>

#include <cmath>

#include "formulas.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::formulas;

  void
  expect_same(const Expression &computed,
              const std::string &closed_form,
              const std::vector<double> &points)
  {
    for (const double x : points)
      {
        const double expected = value(formula(closed_form), x);
        EXPECT_NEAR(value(computed, x), expected, 1e-12 * std::abs(expected))
          << closed_form << " at " << x;
      }
  }

  TEST(MittagLeffler, MatchesClosedFormsWithItsDerivatives)
  {
    const std::vector<double> points{0.2, 0.6, 1., 2.5, 4., 9., 20.};
    const std::vector<std::pair<std::string, std::string>> cases{
      {"mittag_leffler(1, -30*x)", "exp(-30*x)"},
      {"mittag_leffler(1, 2, -5*x)", "(1 - exp(-5*x))/(5*x)"},
      {"mittag_leffler(1, -1, x)", "x^2*exp(x)"},
      {"mittag_leffler(2, -25*x^2)", "cos(5*x)"},
      {"mittag_leffler(2, 2, 25*x^2)", "sinh(5*x)/(5*x)"},
      {"mittag_leffler(0.5, x)", "exp(x^2)*erfc(-x)"}};
    for (const auto &[text, closed_form] : cases)
      {
        Expression f = formula(text), g = formula(closed_form);
        for (int order = 0; order <= 2; ++order)
          {
            expect_same(f, g.text(), points);
            f = f.derivative(variables::x);
            g = g.derivative(variables::x);
          }
      }
    expect_same(formula("mittag_leffler(0.5, -x)"), "exp(x^2)*erfc(x)", points);
    expect_same(formula("mittag_leffler(0.5, x)"), "0.020136801964214277", {-28.});
  }

  TEST(MittagLeffler, MatchesSeriesSummedTo120Digits)
  {
    // alpha, beta, z and the value, from mpmath.
    const std::vector<std::array<double, 4>> rows{
      {0.01, 1, -0.9, 0.5248776031089972},     {0.01, 1, -1.5, 0.39861152960444807},
      {0.05, 1, 1.05, 277.14218007188987},     {0.3, 0.3, -2, 0.032062399218847494},
      {0.75, -2.5, -7, 0.17328895960859045},   {0.9, 1, -1000000.0, 1.0511387487148291e-07},
      {0.9999, 1, -30, 3.581530889460346e-06}, {0.9999, 0.9999, -45, 5.426881653827626e-08},
      {1, 0.5, -20, -0.015325407164895395},    {1.0001, 1, -25, -4.365990887487172e-06},
      {1.5, 1, -60, -0.004208591617740957},    {1.9, 2.5, -300, 0.0028843650029824145},
      {0.8, 40, -25, 2.1115911794786375e-47},  {0.6, 12, 5, 4.845239903427757e-07},
      {0.7, 0, 1e-05, 7.703944545671043e-06}};
    for (const auto &[alpha, beta, z, expected] : rows)
      EXPECT_NEAR(
        value(formula("mittag_leffler(x, y, z)"),
              Arguments().set(variables::x, alpha).set(variables::y, beta).set(variables::z, z)),
        expected, 1e-13 * std::abs(expected))
        << alpha << ", " << beta << ", " << z;
  }

  TEST(MittagLeffler, HandlesTheEndsOfItsRange)
  {
    EXPECT_EQ(value(formula("mittag_leffler(0.5, x)"), 0.), 1.);
    EXPECT_EQ(value(formula("mittag_leffler(0.01, x)"), 1e6), HUGE_VAL);
    EXPECT_EQ(value(formula("mittag_leffler(0.5, -1/x)"), 0.), 0.);
    EXPECT_TRUE(std::isnan(value(formula("mittag_leffler(x, 1)"), -1.)));
  }
} // namespace
