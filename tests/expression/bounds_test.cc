#include <hereditas/expression/bounds.h>

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "formulas.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::formulas;

  TEST(FormulaBounds, HoldEveryValueAndTighten)
  {
    std::mt19937 generator(1);
    const auto share = [&] { return static_cast<double>(generator()) / 0x1p32; };
    for (const char *text : {"sin(3*t)",
                             "cos(t)^3",
                             "tan(t)",
                             "t*t - t",
                             "1/t",
                             "t^-2",
                             "t^-3",
                             "t^1.5",
                             "2^t",
                             "sqrt(1 - t^2)",
                             "log(t)",
                             "asin(t) + acos(t/2)",
                             "atanh(t/3)",
                             "acosh(t)",
                             "sech(t)",
                             "atan2(t, t - 1)",
                             "gamma(t)",
                             "besselj(1, t)",
                             "erfc(t)",
                             "t - floor(t)",
                             "t == 1",
                             "if(t < 1, t, -t)",
                             "max(t, 1 - t)",
                             "abs(t)*sign(t - 1)",
                             "t > 0 && t <= 2"})
      {
        const Expression f = formula(text);
        const Bounds bounds(f);
        for (int i = 0; i < 200; ++i)
          {
            const double from = 8. * share() - 4., length = std::pow(10., 1. - 3. * share());
            const Interval range = bounds.over(variables::t, {from, from + length});
            double value = 0.;
            f.evaluate(Arguments().set(variables::t, from + share() * length), 1, &value);
            const double round_off = 1e-14 * std::abs(value);
            EXPECT_FALSE(value < range.lower - round_off || value > range.upper + round_off)
              << text << " from " << from << " over " << length;
          }
        const double inside = std::string(text) == "acosh(t)" ? 1.7 : 0.7;
        EXPECT_LT(bounds.over(variables::t, {inside, inside + 1e-6}).width(), 1e-4) << text;
      }
  }
} // namespace
