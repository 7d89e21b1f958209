#include <hereditas/base/format.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/space/norms.h>
#include <hereditas/space/point_values.h>
#include <hereditas/time/stepper.h>

#include <utility>

#include "support/published_tables.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::test;

  using Quantities = std::map<std::string, double>;

  Problem
  read_step(const std::string &suffix, const std::vector<std::string> &entries)
  {
    return read_problem(HEREDITAS_SOURCE_DIR "/prm/step-5" + suffix + ".prm", entries);
  }

  /** The norms of the tables, for the run that a @p row describes. */
  Quantities
  solve_row(const PublishedRow &row)
  {
    const Quantities variant = parse_settings(row.variant);
    const double end_time = row.resolution.count("T") > 0 ? row.resolution.at("T") : 1.;
    std::vector<std::string> entries{
      "Equation/Time derivative order = " + exact_text(variant.at("alpha")),
      "Element/Degree = " + exact_text(row.resolution.at("N")),
      "Time/End time = " + exact_text(end_time),
      "Time/Step = " + exact_text(end_time / row.resolution.at("M"))};
    if (row.quantity == "max|U|")
      entries.insert(entries.end(), {"Constants = k1 = " + exact_text(variant.at("k1")) +
                                       ", k2 = " + exact_text(variant.at("k2")),
                                     "Equation/Source = 0", "Equation/Initial value = sin(pi*x)",
                                     "Equation/Exact solution = 0"});
    const char example = row.case_name.back();
    const Problem problem =
      read_step(example == '1' ? "" : std::string("-example-") + example, entries);

    const Space space(problem);
    const OwnedVector solution = Stepper(problem, space).solve();
    const Expression exact = problem.equation.exact_solution.value_or(NAN);
    double largest = 0., square = 0.;
    for (int j = 0; j < 100; ++j)
      {
        const double error = PointValues(space, {{j / 100., 0., 0.}})(solution)[0] -
                             exact.substitute(variables::x, j / 100.).at_time(end_time);
        largest = std::max(largest, std::abs(error));
        square += error * error / 100.;
      }
    return {{"Linf", largest},
            {"max|U|", largest},
            {"sqrt10*L2", std::sqrt(10. * square)},
            {"H1", Norms(space).errors(solution, exact, end_time).h1()}};
  }

  class PublishedFractional : public ::testing::TestWithParam<int>
  {
  };

  TEST_P(PublishedFractional, MatchesTheTables)
  {
    std::string last_run;
    Quantities values;
    for (PublishedRow row : published_rows("fractional-" + std::to_string(GetParam())))
      {
        // Rows without a run describe the matrix alone, and are in tests/basis.
        if (row.variant.find("alpha") == std::string::npos)
          continue;
        if (row.variant + row.resolution_text != last_run)
          {
            // The rows with orders follow those with half as many steps.
            Quantities before = std::exchange(values, solve_row(row));
            values["Linf_order"] = std::log2(before["Linf"] / values["Linf"]);
            values["L2_order"] = std::log2(before["sqrt10*L2"] / values["sqrt10*L2"]);
            last_run = row.variant + row.resolution_text;
          }
        // The table has moments in extended precision; ours start from double values.
        if (row.resolution.at("N") == 14)
          row.tolerance = 0.03;
        EXPECT_TRUE(reproduces(row, values.at(row.quantity)));
      }
    EXPECT_FALSE(last_run.empty());
  }

  INSTANTIATE_TEST_SUITE_P(Example,
                           PublishedFractional,
                           ::testing::Range(1, 5),
                           ::testing::PrintToStringParamName());

  /** D^(1/2) u = u_xx with u(0) = sin x has u(1) = e erfc(1) sin x. */
  double
  relaxation_error(const Integrator &integrator)
  {
    const Expression exact =
      Expression::parse("exp(1)*erfc(1)*sin(x)", {{{"x", variables::x}}, {}, {}});
    return Norms(integrator.space).errors(integrator.solution(), exact, 1.).maximum;
  }

  double
  graded_l1_error(const unsigned int n_steps, const double grading)
  {
    const Problem problem =
      read_step("-relaxation", {"Time/Scheme = l1", "Time/Relative tolerance = 1e-11"});
    const Space space(problem);
    Integrator integrator(problem, space);
    for (unsigned int k = 1; k <= n_steps; ++k)
      integrator.step(std::pow(1. * k / n_steps, grading), 1);
    return relaxation_error(integrator);
  }

  TEST(FractionalRelaxation, DefaultSchemeNeedsATenthOfTheStepsOfGradedL1)
  {
    const Problem problem = read_step(
      "-relaxation", {"Time/Relative tolerance = 1e-9", "Time/Absolute tolerance = 1e-12"});
    const Space space(problem);
    Stepper stepper(problem, space);
    unsigned int n_steps = 0;
    for (; !stepper.finished(); ++n_steps)
      stepper.advance();
    EXPECT_LT(relaxation_error(stepper.integrator), 1e-8);

    // The grading 3 is optimal over all times. Milder ones do a little better at t = 1.
    for (const double grading : {1.5, 2., 2.5, 3.})
      EXPECT_GT(graded_l1_error(10 * n_steps, grading), 1e-8) << "grading " << grading;
    EXPECT_NEAR(std::log2(graded_l1_error(500, 3.) / graded_l1_error(1000, 3.)), 1.5, 0.02);
  }
} // namespace
