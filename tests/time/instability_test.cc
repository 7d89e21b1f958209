#include <hereditas/base/error.h>

#include <gtest/gtest.h>

#include <complex>

#include "support/run.h"

namespace hereditas::test
{
  namespace
  {
    using Complex = std::complex<double>;

    /** Newton's method, with difference quotients. */
    Complex
    zero_of(const std::function<Complex(Complex)> &function, Complex s)
    {
      for (int i = 0; i < 50; ++i)
        s -= function(s) * 2e-6 / (function(s + 1e-6) - function(s - 1e-6));
      return s;
    }

    /**
     * The Laplace transform of u - 1 is seed / (s characteristic(s)). Late in the run, only the
     * residues at the unstable zero near the @p guess, and at its conjugate, are left.
     */
    void
    expect_growing_wave(const Entries &entries,
                        const std::function<Complex(Complex)> &characteristic,
                        const Complex guess,
                        const double seed)
    {
      const Complex s = zero_of(characteristic, guess);
      ASSERT_GT(s.real(), 0.);
      const double end_time = std::log(1e4) / s.real();
      const Complex slope = (characteristic(s + 1e-6) - characteristic(s - 1e-6)) / 2e-6;
      const Complex wave = 2. * seed * std::exp(s * end_time) / (s * slope);
      const Solved run(scalar + entries + Entries{entry("Time/End time", end_time)});
      EXPECT_NEAR(run.value() - 1., wave.real(), 0.03 * std::abs(wave));
    }

    TEST(HiddenInstability, GrowsFromADelay)
    {
      expect_growing_wave(
        {"Equation/Source = 1.7*u*(1 - u_delay1)", "Equation/History = 1 + 1e-8",
         "Equation/Delay 1/Lag = 1"},
        [](const Complex s) { return s + 1.7 * std::exp(-s); }, {0., 1.6}, -1.7e-8);
    }

    TEST(HiddenInstability, GrowsFromAKernel)
    {
      expect_growing_wave(
        {"Equation/Source = 3*(1 - exp(-t)*(1 + t)) + 1e-7", "Equation/Initial value = 1",
         "Equation/Memory 1/Kernel = age*exp(-age)", "Equation/Memory 1/Reaction = 3"},
        [](const Complex s) { return s + 3. / ((1. + s) * (1. + s)); }, {0., 1.2}, 1e-7);
    }

    TEST(HiddenInstability, GrowsUnderACaputoDerivative)
    {
      expect_growing_wave(
        {"Equation/Source = 2*u*(1 - u_delay1)", "Equation/History = 1 + 1e-8",
         "Equation/Delay 1/Lag = 1", "Equation/Time derivative order = 0.7"},
        [](const Complex s) { return std::pow(s, 0.7) + 2. * std::exp(-s); }, {0., 2.}, -2e-8);
    }

    TEST(HiddenInstability, GrowsWithoutOscillating)
    {
      const Entries bistable = scalar + Entries{"Equation/Source = (u - 1) - (u - 1)^3",
                                                "Equation/Initial value = 1 + 1e-8"};
      EXPECT_NEAR(Solved(bistable + Entries{"Time/End time = 18"}).value(),
                  1. + 1. / std::sqrt(1. + 1e16 * std::exp(-36.)), 1e-3);
      EXPECT_NEAR(Solved(bistable + Entries{"Time/End time = 1e5"}).value(), 2., 1e-6);
    }

    TEST(HiddenInstability, IsNotSoughtWhereDiffusionHoldsTheGrowth)
    {
      const Solved run({"Equation/Diffusion = 1", "Equation/Source = 1000*u*(1 - u)",
                        "Equation/Initial value = sin(pi*x)", "Time/End time = 1000"});
      EXPECT_NEAR(run.value({0.5}), 1., 1e-5);
      EXPECT_LT(run.n_steps, 300U);
    }

    TEST(DampedWave, LeavesNoNoiseBehind)
    {
      // Every mode decays like exp(-t/2).
      const Entries wave = {"Equation/Memory 1/Kernel = exp(-age)",
                            "Equation/Memory 1/Diffusion = 1", "Time/End time = 300"};
      const Solved free(wave + Entries{"Equation/Initial value = x*(1 - x)"});
      EXPECT_LT(free.errors().l2, 1e-10);
      EXPECT_LT(free.n_steps, 15000U);

      const Solved loaded(wave + Entries{"Equation/Source = 1", "Time/Relative tolerance = 1e-4"});
      EXPECT_NEAR(loaded.value({0.5}), 0.125, 1e-5);
      EXPECT_LT(loaded.n_steps, 15000U);
    }

    /**
     * At a small order, D^alpha u is close to (u - u_0) / (t^alpha Gamma(1 - alpha)) once u has
     * settled. This solves that against the @p source near its stable zero.
     */
    double
    settled(const std::function<double(double)> &source,
            const double zero,
            const double start,
            const double order,
            const double age)
    {
      const double weight = std::pow(age, -order) / std::tgamma(1. - order);
      return zero_of(
               [&](const Complex u) { return source(u.real()) - weight * (u.real() - start); },
               zero)
        .real();
    }

    TEST(SmallOrder, FindsTheRootThatTheFlowReaches)
    {
      for (const char *steps : {"Time/Step = auto", "Time/Step = 0.1"})
        for (const double order : {0.02, 0.1})
          for (const double start : {0., 1.})
            {
              SCOPED_TRACE(steps + (", order " + exact_text(order)) + ", from " +
                           exact_text(start));
              const Entries common =
                scalar + Entries{steps, entry("Equation/Time derivative order", order),
                                 "Equation/Initial value = 0.01", "Time/End time = 10"};
              const std::string on = "Equation/Source = (t > " + exact_text(start) + ")*";
              EXPECT_NEAR(Solved(common + Entries{on + "100*u*(1 - u)"}).value(),
                          settled([](const double u) { return 100. * u * (1. - u); }, 1., 0.01,
                                  order, 10. - start),
                          2e-5);
              EXPECT_NEAR(Solved(common + Entries{on + "500*sin(u)"}).value(),
                          settled([](const double u) { return 500. * std::sin(u); }, M_PI, 0.01,
                                  order, 10. - start),
                          2e-5);
            }
    }

    TEST(SmallOrder, DoesNotHideALinearExplosion)
    {
      // u grows like exp(20^20 t), but long steps find the smooth function 1/(1 - 20 t^0.05).
      EXPECT_THROW(
        Solved(scalar + Entries{"Equation/Time derivative order = 0.05",
                                "Equation/Initial value = 1", "Equation/Reaction = -20"}),
        RunError);
    }

    TEST(LongFixedSteps, KeepTheSignOfTheSolution)
    {
      EXPECT_NEAR(Solved(scalar + Entries{"Equation/Source = 20*(u - u^3)", "Time/End time = 10",
                                          "Equation/Initial value = 0.01", "Time/Step = 1",
                                          "Time/Scheme = backward-euler"})
                    .value(),
                  1., 1e-6);
    }
  } // namespace
} // namespace hereditas::test
