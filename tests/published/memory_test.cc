#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/time/extrapolation_controller.h>
#include <hereditas/time/stepper.h>

#include "support/published_tables.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::test;
  using Rejection = ExtrapolationController::Rejection;

  constexpr const char *problem_1 = HEREDITAS_SOURCE_DIR "/prm/step-3.prm";
  constexpr const char *problem_2 = HEREDITAS_SOURCE_DIR "/prm/step-3-kink.prm";
  constexpr const char *problem_2_adaptive = HEREDITAS_SOURCE_DIR "/prm/step-3-adaptive.prm";

  Problem
  problem_of(const char *file, const PublishedRow &row, std::vector<std::string> overrides = {})
  {
    const std::multimap<std::string, std::string> entries{{"cells", "Mesh/Cells = "},
                                                          {"dt", "Time/Step = "},
                                                          {"dt0", "Time/Step = "},
                                                          {"Pe", "Equation/Diffusion = 1/"},
                                                          {"tol", "Time/Relative tolerance = "},
                                                          {"tol", "Time/Absolute tolerance = "}};
    for (const auto &[key, entry] : entries)
      if (row.resolution.count(key) > 0)
        overrides.push_back(entry + exact_text(row.resolution.at(key)));
    return read_problem(file, overrides);
  }

  struct Outcome
  {
    double peak_error = 0.;
    unsigned int n_steps = 0;
  };

  template <typename Controller>
  Outcome
  measure(Controller &&controller, const Integrator &integrator, const Problem &problem)
  {
    const Norms norms(integrator.space);
    const Expression exact = problem.equation.exact_solution.value_or(0.);
    Outcome outcome;
    for (; !controller.finished(); ++outcome.n_steps)
      {
        controller.advance();
        outcome.peak_error = std::max(
          outcome.peak_error, norms.l2_error(integrator.solution(), exact, integrator.time()));
      }
    EXPECT_EQ(integrator.time(), problem.time.end_time);
    return outcome;
  }

  Outcome
  by_stepper(const Problem &problem)
  {
    const Space space(problem);
    Stepper stepper(problem, space);
    return measure(stepper, stepper.integrator, problem);
  }

  Outcome
  by_extrapolation(const Problem &problem, const Rejection rejection)
  {
    const Space space(problem);
    Integrator integrator(problem, space);
    return measure(ExtrapolationController(problem, integrator, rejection), integrator, problem);
  }

  TEST(MemoryBdf3, PecletSweep)
  {
    for (const auto &row : published_rows("memory-bdf3", "problem1-peclet"))
      EXPECT_TRUE(reproduces(row, by_stepper(problem_of(problem_1, row)).peak_error));
  }

  TEST(MemoryBdf3, FixedStepsAcrossTheKink)
  {
    for (const auto &row : published_rows("memory-bdf3", "problem2-fixed"))
      EXPECT_TRUE(reproduces(row, by_stepper(problem_of(problem_2, row)).peak_error));
  }

  // These rows are free of error in space. So, nearly, are elements of degree 6 on a few cells.
  TEST(MemoryBdf3, ErrorInTimeAlone)
  {
    for (PublishedRow row : published_rows("memory-bdf3", "problem1-time-error-hermite"))
      {
        row.resolution["cells"] = 4;
        const Problem problem =
          problem_of(problem_1, row, {"Element/Degree = 6", "Element/Quadrature points = auto"});
        EXPECT_TRUE(reproduces(row, by_stepper(problem).peak_error));
      }
  }

  TEST(MemoryBdf3, ControllerOfThePaper)
  {
    for (const auto &[variant, file, rejection] :
         {std::tuple{"problem1-adaptive", problem_1, Rejection::off},
          std::tuple{"problem2-adaptive", problem_2, Rejection::off},
          std::tuple{"problem2-adaptive-rejecting", problem_2, Rejection::on}})
      {
        const std::vector<PublishedRow> rows = published_rows("memory-bdf3", variant);
        const Outcome outcome = by_extrapolation(problem_of(file, rows[0]), rejection);
        for (const PublishedRow &row : rows)
          EXPECT_TRUE(
            reproduces(row, row.quantity == "mean_dt" ? 4. / outcome.n_steps : outcome.peak_error));
      }
  }

  TEST(MemoryBdf3, DefaultControllerBeatsThePrintedAdaptiveRun)
  {
    const Outcome outcome = by_stepper(read_problem(problem_2_adaptive));
    EXPECT_LT(outcome.peak_error, 7.1e-3);
    EXPECT_LE(outcome.n_steps, 85U);
  }

  TEST(MemoryBdf3, ControllerOfThePaperRefusesAStartWithoutHistory)
  {
    for (const std::string entry :
         {"Time/Step = auto", "Time/Start = ramp", "Equation/History = 0"})
      {
        const Problem problem = read_problem(
          problem_1,
          {"Mesh/Cells = 2", "Equation/Initial value = sech(x - 0.5)*sech(y - 0.5)/2", entry});
        EXPECT_THROW(by_extrapolation(problem, Rejection::on), InputError) << entry;
      }
  }

  TEST(MemoryBdf3, ControllerOfThePaperGivesUpAtAJump)
  {
    const Problem problem =
      read_problem(problem_1, {"Mesh/Cells = 2", "Boundary/Value = t > 0.3", "Equation/Source = 0",
                               "Equation/Exact solution = 0"});
    EXPECT_THROW(by_extrapolation(problem, Rejection::on), RunError);
  }
} // namespace
