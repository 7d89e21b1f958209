#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/space/norms.h>
#include <hereditas/stability/stability.h>
#include <hereditas/time/stepper.h>

#include <gtest/gtest.h>

namespace hereditas
{
  namespace
  {
    using Complex = std::complex<double>;
    using Settings = std::vector<std::string>;
    using Verdict = Stability::Verdict;

    Problem
    diffusion(const Settings &settings = {})
    {
      return read_problem(HEREDITAS_SOURCE_DIR "/prm/studies/delayed-diffusion.prm", settings);
    }

    Problem
    feedback(const Settings &settings = {})
    {
      return read_problem(HEREDITAS_SOURCE_DIR "/prm/studies/delayed-feedback.prm", settings);
    }

    /** The root W_0(-b exp(a)) - a of s + a + b exp(-s), for b exp(a) > 1. */
    Complex
    lambert_root(const double a, const double b)
    {
      const Complex logarithm(std::log(b) + a, M_PI);
      Complex w = logarithm;
      for (int i = 0; i < 50; ++i)
        w -= (w + std::log(w) - logarithm) / (1. + 1. / w);
      return w - a;
    }

    /** The rate at which the peaks of the solution grow from the third to the last quarter. */
    double
    growth_rate(const Problem &problem)
    {
      const Space space(problem);
      Stepper stepper(problem, space);
      std::array<double, 5> peaks{};
      while (!stepper.finished())
        {
          stepper.advance();
          double &peak = peaks.at(4. * stepper.integrator.time() / problem.time.end_time);
          peak = std::max(peak, space.layout().norm(stepper.integrator.solution()));
        }
      return std::log(peaks[3] / peaks[2]) / (problem.time.end_time / 4.);
    }

    TEST(Stability, DelayedDiffusionIsStableForEveryLag)
    {
      const std::string report = stability_report(diffusion());
      EXPECT_NE(report.find("stable for every lag"), std::string::npos) << report;
      EXPECT_NE(report.find("0.004446 = 1/224.9"), std::string::npos) << report;

      const Stability fine = analyze_stability(diffusion({"Mesh/Cells = 100"}));
      double rightmost = -HUGE_VAL;
      for (int k = 1; k < 10; ++k)
        rightmost = std::max(rightmost, lambert_root(1.5 * k * k, k * k).real());
      EXPECT_NEAR(fine.rightmost_root.real(), rightmost, 1e-8);
    }

    TEST(Stability, FeedbackChangesTheVerdictAtHalfPi)
    {
      for (const auto &[r, verdict] : {std::pair(M_PI_2 - 1e-5, Verdict::stable),
                                       {M_PI_2, Verdict::marginal},
                                       {M_PI_2 + 1e-5, Verdict::unstable}})
        for (const char *size : {"Mesh/Cells = 8", "Mesh/Cells = 2000"})
          {
            const Stability result =
              analyze_stability(feedback({"Constants = r = " + exact_text(r), size}));
            EXPECT_EQ(result.verdict, verdict);
            EXPECT_LT(std::abs(result.rightmost_root - lambert_root(0., r)), 1e-12);
            EXPECT_FALSE(result.stable_for_every_lag);
            EXPECT_NEAR(result.critical_lag.value_or(0.), M_PI_2 / r, 1e-12);
          }
    }

    TEST(Stability, StiffModesTendToTheLogarithmOfTheRatio)
    {
      const Stability result =
        analyze_stability(diffusion({"Mesh/Cells = 3000", "Equation/Delay 1/Diffusion = 3"}));
      EXPECT_EQ(result.verdict, Verdict::unstable);
      EXPECT_NEAR(result.rightmost_root.real(), std::log(2.), 1e-6);
      EXPECT_EQ(result.forward_euler_step, 0.);
    }

    TEST(Stability, WorksWithoutDelays)
    {
      const Stability heat = analyze_stability(parse_problem(
        "", {"Dimension = 2", "Equation/Diffusion = 1", "Mesh/Cells = 40", "Element/Degree = 1"}));
      const auto eigenvalue = [](const int k) {
        return 2. * 6. * 1600. * (1. - std::cos(k * M_PI / 40.)) / (2. + std::cos(k * M_PI / 40.));
      };
      EXPECT_NEAR(heat.rightmost_root.real(), -eigenvalue(1), 1e-7);
      EXPECT_NEAR(heat.forward_euler_step * eigenvalue(39), 2., 1e-5);

      const Stability flow = analyze_stability(
        parse_problem("", {"Equation/Diffusion = 1", "Equation/Velocity = 4", "Element/Degree = 4",
                           "Equation/Source = 20*u + abs(x)*t"}));
      EXPECT_NEAR(flow.rightmost_root.real(), 20. - M_PI * M_PI - 4., 1e-7);
      EXPECT_EQ(
        analyze_stability(parse_problem("", {"Equation/Diffusion = 1", "Boundary/Type = neumann"}))
          .verdict,
        Verdict::marginal);
    }

    TEST(Stability, CoupledMatricesAgreeWithTheirScalarLimit)
    {
      for (Settings settings : std::vector<Settings>{
             {"Equation/Delay 1/Diffusion = 0.09"},
             {"Equation/Delay 1/Diffusion = -0.12", "Equation/Reaction = 2"},
             {"Equation/Delay 1/Diffusion = 0.05", "Equation/Reaction = 2"},
             {"Equation/Delay 2/Diffusion = 0.11", "Equation/Delay 2/Lag = 0.3"}})
        {
          settings.emplace_back("Mesh/Cells = 4");
          const Stability scalar = analyze_stability(feedback(settings));
          settings.insert(settings.end(), {"Boundary/Type = robin", "Boundary/Coefficient = 1e-9"});
          const Stability coupled = analyze_stability(feedback(settings));
          ASSERT_EQ(coupled.method, Stability::Method::coupled);
          EXPECT_LT(std::abs(coupled.rightmost_root - scalar.rightmost_root), 1e-7);
          EXPECT_EQ(coupled.stable_for_every_lag, scalar.stable_for_every_lag);
          EXPECT_NEAR(coupled.critical_lag.value_or(-1.), scalar.critical_lag.value_or(-1.), 1e-6);
          EXPECT_NEAR(coupled.forward_euler_step, scalar.forward_euler_step, 1e-8);
        }
    }

    TEST(Stability, RunsGrowAtTheRateOfTheRoot)
    {
      for (Settings settings : std::vector<Settings>{
             {"Equation/Delay 2/Reaction = 0.5", "Equation/Delay 2/Lag = sqrt(5)"},
             {"Equation/Velocity = 0.3", "Equation/Source = -0.3*u_delay1"},
             {"Equation/Velocity = 0.3", "Equation/Delay 1/Diffusion = 0.05",
              "Boundary 1/Type = robin", "Boundary 1/Coefficient = 0.2"}})
        {
          settings.insert(settings.end(),
                          {"Mesh/Cells = 4", "Time/End time = 400", "Time/Step = 0.025"});
          const Problem problem = feedback(settings);
          EXPECT_NEAR(analyze_stability(problem).rightmost_root.real(), growth_rate(problem), 3e-3);
        }
    }

    TEST(Stability, ForwardEulerTurnsUnstableAtTheLimit)
    {
      const double limit = analyze_stability(diffusion()).forward_euler_step;
      for (const double factor : {0.98, 1.02})
        {
          // An even number of steps in the lag is the worst case.
          const std::string step = exact_text(factor * limit);
          EXPECT_EQ(growth_rate(diffusion({"Time/Scheme = forward-euler", "Time/Step = " + step,
                                           "Equation/Delay 1/Lag = 10*" + step,
                                           "Equation/History = x*(pi - x)*exp(x)",
                                           "Time/End time = 8000*" + step})) > 0.,
                    factor > 1.);
        }
    }

    TEST(Stability, SaysWhenRoundingSpoilsTheRoot)
    {
      EXPECT_GT(analyze_stability(parse_problem("", {"Equation/Diffusion = 0.005",
                                                     "Equation/Velocity = 1", "Mesh/Cells = 100"}))
                  .rounding_error,
                0.);
    }

    TEST(Stability, NamesWhatItCannotAnalyse)
    {
      for (const Settings &settings : std::vector<Settings>{
             {"Equation/Source = u*(1 - u_delay1)"},
             {"Equation/Source = if(u > 0, 1, 0)"},
             {"Equation/Diffusion = 1 + x"},
             {"Equation/Delay 1/Reaction = t"},
             {"Equation/Delay 1/Lag = 1 + t/2"},
             {"Equation/Time derivative order = 0.5"},
             {"Equation/Memory 1/Kernel = 1", "Equation/Memory 1/Reaction = 1"},
             {"Boundary/Coefficient = t", "Boundary/Type = robin"},
             {"Mesh/Cells = 1", "Element/Degree = 1", "Boundary/Type = dirichlet"},
             {"Mesh/Cells = 1000", "Equation/Velocity = 1"},
             {"Mesh/Cells = 200", "Equation/Delay 1/Velocity = 1"}})
        try
          {
            analyze_stability(feedback(settings));
            ADD_FAILURE() << settings.front();
          }
        catch (const InputError &error)
          {
            const std::string message = error.what();
            const std::string entry = settings.front().substr(0, settings.front().find(" ="));
            EXPECT_NE(message.find(entry), std::string::npos) << message;
            EXPECT_NE(message.find("cannot analyse"), std::string::npos) << message;
          }
    }
  } // namespace
} // namespace hereditas
