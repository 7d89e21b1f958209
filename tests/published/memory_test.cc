#include <hereditas/base/format.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/run/trajectory.h>

#include "support/published_tables.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::test;

  constexpr const char *problem_1 = HEREDITAS_SOURCE_DIR "/prm/step-3.prm";
  constexpr const char *problem_2 = HEREDITAS_SOURCE_DIR "/prm/step-3-kink.prm";
  constexpr const char *problem_2_adaptive = HEREDITAS_SOURCE_DIR "/prm/step-3-adaptive.prm";

  Problem
  problem_of(const char *file, const PublishedRow &row, std::vector<std::string> overrides = {})
  {
    const std::map<std::string, std::string> entries{
      {"cells", "Mesh/Cells = "}, {"dt", "Time/Step = "}, {"Pe", "Equation/Diffusion = 1/"}};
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

  Outcome
  by_stepper(const Problem &problem)
  {
    Trajectory trajectory(problem);
    Outcome outcome;
    for (; !trajectory.finished(); ++outcome.n_steps)
      {
        trajectory.advance();
        outcome.peak_error = std::max(
          outcome.peak_error, trajectory.l2_error(problem.equation.exact_solution.value_or(0.)));
      }
    EXPECT_EQ(trajectory.time(), problem.time.end_time);
    return outcome;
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

  TEST(MemoryBdf3, DefaultControllerBeatsThePrintedAdaptiveRun)
  {
    const Outcome outcome = by_stepper(read_problem(problem_2_adaptive));
    EXPECT_LT(outcome.peak_error, 7.1e-3);
    EXPECT_LE(outcome.n_steps, 85U);
  }
} // namespace
