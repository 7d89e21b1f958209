// Steps must see the data, however narrow its features and however long the run.

#include <gtest/gtest.h>

#include "support/run.h"

namespace hereditas::test
{
  namespace
  {
    /** A Gaussian of unit area. */
    std::string
    pulse(const double time, const double width, const std::string &variable = "t")
    {
      return "exp(-((" + variable + " - (" + exact_text(time) + "))/" + exact_text(width) +
             ")^2)/" + exact_text(width * std::sqrt(M_PI));
    }

    Entries
    heated(const std::string &source, const double end_time)
    {
      return scalar + tolerances(1e-7) +
             Entries{"Equation/Source = " + source, entry("Time/End time", end_time)};
    }

    double
    integral(const Solved &run)
    {
      return Norms(run.space).statistics(run.stepper.integrator.solution()).integral;
    }

    TEST(Pulses, OfATrainAreAllSeen)
    {
      // The mean of sin^20 is binomial(20, 10) / 2^20.
      EXPECT_NEAR(Solved(heated("sin(pi*t)^20", 365.)).value(), 365. * 184756. / 1048576., 2e-2);
      EXPECT_NEAR(Solved(heated(pulse(0.3, 1e-3, "t - floor(t)"), 50.)).value(), 50., 2e-3);
      EXPECT_NEAR(Solved(heated("exp(1e4*(cos(2*pi*t + 1) - 1))", 40.)).value(),
                  40. * (1. + 1. / 8e4) / std::sqrt(2e4 * M_PI), 1e-5);
    }

    TEST(Pulses, AreSeenLateInALongRun)
    {
      const std::vector<std::pair<std::string, double>> areas = {
        {pulse(765432.1, 1e-2), 1.},
        {"0.01/(0.01^2 + (t - 765432.1)^2)", M_PI},
        {"sech((t - 765432.1)/0.01)^2", 0.02},
        {"tanh((t - 765432.1)/0.01) - tanh((t - 765432.6)/0.01)", 1.},
        {"1/(1 + exp(-100*(t - 765432.1)))/(1 + exp(100*(t - 765432.6)))", 0.5},
        {"exp(-(t - 765432.1)*(t - 765432.1)*1e4)", 0.01 * std::sqrt(M_PI)},
        {"if(t > 765432.1, 100*exp(-100*(t - 765432.1)), 0)", 1.},
        {"exp(-((t - 765432.1)/0.25)^2) > exp(-1)", 0.5},
        {"exp(-(t^2 - 100*t + 2500))", std::sqrt(M_PI)},
        {"1e12*t*exp(-1e6*t)", 1.}};
      for (const auto &[source, area] : areas)
        EXPECT_NEAR(Solved(heated(source, 1e6)).value(), area, 1e-4 * area) << source;
    }

    TEST(Pulses, AreSeenOnABackgroundAndUnderTheSolution)
    {
      EXPECT_NEAR(Solved(heated("100*cos(t/50) + " + pulse(617.3, 1e-3), 1000.)).value(),
                  5000. * std::sin(20.) + 1., 0.05);
      const Entries one = {"Equation/Initial value = 1"};
      EXPECT_NEAR(Solved(heated("u*" + pulse(6170., 1e-3), 1e4) + one).value(), M_E, 1e-4);
      EXPECT_NEAR(Solved(heated("max(u - 0.9, 0)*" + pulse(6170., 1e-3), 1e4) + one).value(),
                  0.9 + 0.1 * M_E, 1e-4);
      EXPECT_NEAR(Solved(heated("100*u/pi/(1 + (100*(t - 6170))^2)", 1e4) + one).value(), M_E,
                  1e-4);
    }

    TEST(Pulses, AreSeenInCoefficientsBoundariesAndLags)
    {
      const Entries quiet = heated("0", 1e4);
      const std::string late = pulse(6170., 1e-2);
      EXPECT_NEAR(
        Solved(quiet + Entries{"Equation/Initial value = 1", "Equation/Reaction = " + late})
          .value(),
        std::exp(-1.), 1e-5);
      EXPECT_NEAR(integral(Solved(quiet + Entries{"Boundary/Value = " + late})), 2., 1e-4);
      // The history t is read at t - lag.
      EXPECT_NEAR(Solved(quiet + Entries{"Equation/History = t", "Equation/Initial value = 0",
                                         "Equation/Delay 1/Lag = t + 1 + " + late,
                                         "Equation/Source = u_delay1 + 1"})
                    .value(),
                  -1., 1e-4);
    }

    TEST(Pulses, OfALongHistoryReturnThroughTheLag)
    {
      for (const std::string factor : {"1", "exp(1e-12*x*t)"})
        EXPECT_NEAR(Solved(heated("u_delay1", 900.) +
                           Entries{"Equation/Delay 1/Lag = 1000",
                                   "Equation/History = " + factor + "*" + pulse(-383.1, 1e-3)})
                      .value(),
                    1., 1e-4)
          << factor;
    }

    TEST(Pulses, OfTheHistoryReturnThroughANarrowKernel)
    {
      EXPECT_NEAR(Solved(heated("u_memory1", 90.) +
                         Entries{"Equation/Memory 1/Window = 200",
                                 "Equation/Memory 1/Kernel = " + pulse(100., 0.01, "age"),
                                 "Equation/History = " + pulse(-38.31, 0.01)})
                    .value(),
                  1., 1e-4);
    }

    TEST(Switches, CountBeyondTheTenThousandth)
    {
      EXPECT_NEAR(Solved(heated("if(t - floor(t) < 0.01, 100, 0)", 6000.)).value(), 6000., 1e-3);
    }

    TEST(Switches, EchoBeyondTheTenThousandth)
    {
      // The run is shorter than the lag, and reads 5500 doses of the history.
      const Entries doses = heated("u_delay1", 5500.5) +
                            Entries{"Equation/Delay 1/Lag = 6000", "Equation/Initial value = 0",
                                    "Equation/History = if(t - floor(t) > 0.99, 100, 0)"};
      EXPECT_NEAR(Solved(doses).value(), 5500., 1e-3);
    }

    TEST(MovingSpots, AreSeenInEachDimension)
    {
      // Each spends one unit of time in the box, so the integral gains that of the spot.
      const auto gain = [](const std::string &source, const Entries &mesh) {
        return integral(Solved(heated(source, 1e4) + tolerances(1e-4) +
                               Entries{"Equation/Diffusion = 0.01"} + mesh));
      };
      const Entries line = {"Mesh/Cells = 64"}, square = {"Dimension = 2", "Mesh/Cells = 16"},
                    cube = {"Dimension = 3", "Mesh/Cells = 6"};
      EXPECT_NEAR(gain("exp(-((x - (t - 6170))/0.02)^2)", line), 0.02 * std::sqrt(M_PI), 2e-4);
      EXPECT_NEAR(gain("abs(x - (t - 6170)) < 0.02", line), 0.04, 4e-4);
      EXPECT_NEAR(gain("(x > t - 6170)*(x < t - 6169.96)", line), 0.04, 4e-4);
      EXPECT_NEAR(gain("max(0, 1 - ((x - (t - 6170))^2 + (y - 0.28)^2)/0.01)^2", square),
                  0.01 * M_PI / 3., 1e-4);
      EXPECT_NEAR(gain("(x - (t - 6170))^2 + (y - 0.28)^2 < 0.01", square), 0.01 * M_PI, 1e-3);
      EXPECT_NEAR(gain("exp(-((x - 0.4)^2 + (y - 0.6)^2 + (z - (t - 6170))^2)/0.02)", cube),
                  0.02 * M_PI * std::sqrt(0.02 * M_PI), 2e-4);
    }

    TEST(SmoothData, CostsNoSteps)
    {
      for (const std::string source :
           {"sin(2*pi*t) - u", "t/(1 + t) - u", "t^3", "sqrt(t)", "1 + 1e-12*sin(1000*t)",
            "sin(3*x - t) - u", "exp(-(x - t/100)^2)", "1/(1 + exp(9 - t))"})
        {
          const Entries entries = heated(source, 100.) + tolerances(1e-5);
          EXPECT_LE(Solved(entries).n_steps,
                    1.02 * Solved(entries + Entries{"Time/Track breakpoints = false"}).n_steps + 1)
            << source;
        }
    }

    TEST(SmoothData, IsNotFollowedOnceItHasDiedAway)
    {
      // To follow the 30,000 periods would take more steps than that.
      for (const std::string source :
           {"exp(-t)*sin(20*t) + 1 - u", "u*exp(-t)*sin(20*t)", "if(t < 1, sin(20*t), 0)"})
        EXPECT_LT(Solved(heated(source, 1e4) + tolerances(1e-5)).n_steps, 1000U) << source;
    }

    TEST(SmoothData, MayOscillateEverFasterTowardsTheStart)
    {
      // The slope of t^3 sin(1/t).
      EXPECT_NEAR(Solved(heated("3*t^2*sin(1/t) - t*cos(1/t)", 1.)).value(), std::sin(1.), 1e-5);
    }

    TEST(FixedSteps, WarnOfAPulseThatTheyMiss)
    {
      const auto warnings = [](const std::string &source) {
        return Solved(heated(source, 20.) + Entries{"Time/Step = 0.1"}).stepper.take_warnings();
      };
      for (const std::string &source :
           {pulse(6.13, 1e-3), "1 + u*" + pulse(6.13, 1e-3), std::string("sin(10*pi*t)^20")})
        {
          const std::vector<std::string> found = warnings(source);
          ASSERT_EQ(found.size(), 1U) << source;
          EXPECT_NE(found[0].find("Source: has a pulse near t = "), std::string::npos) << found[0];
        }
      for (const std::string &source : std::vector<std::string>{
             pulse(6.13, 0.1), "sin(10*t)", "tanh(1000*(t - 6.13))", "t > 6.13 && t < 6.131",
             "sqrt(t)", "x < t - 6", "1 + 1e-6*sin(1000*t)", "exp(-((x - t)/0.2)^2)"})
        EXPECT_EQ(warnings(source), std::vector<std::string>()) << source;
    }
  } // namespace
} // namespace hereditas::test
