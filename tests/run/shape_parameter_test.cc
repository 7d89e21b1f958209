#include <hereditas/base/format.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/space/norms.h>
#include <hereditas/study/shape_parameter.h>
#include <hereditas/time/stepper.h>

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "support/run.h"

namespace
{
  using namespace hereditas;

  using namespace hereditas::test;

  /** A heat equation on four cells, with the given solution. */
  Problem
  heat_problem(const std::string &family, const std::string &solution, const Entries &entries = {})
  {
    return parse_problem("", Entries{"Mesh/Cells = 4", "Element/Family = " + family,
                                     "Equation/Diffusion = 1", "Equation/Source = manufactured",
                                     "Equation/Exact solution = " + solution,
                                     "Boundary/Value = exact", "Time/Relative tolerance = 1e-9",
                                     "Time/Absolute tolerance = 1e-12"} +
                               entries);
  }

  Problem
  chosen(const Problem &problem)
  {
    Log log(true);
    return choose_shape_parameter(problem, log);
  }

  std::string
  logged(const Problem &problem)
  {
    ::testing::internal::CaptureStdout();
    Log log;
    choose_shape_parameter(problem, log);
    return ::testing::internal::GetCapturedStdout();
  }

  /** The shape parameter divided by h. */
  double
  frequency(const Problem &problem, const unsigned int direction = 0)
  {
    return problem.element.shape_parameter.at(direction).substitute(variables::h, 1.).at_time(0.);
  }

  double
  l2_error(const Problem &posed)
  {
    const Problem problem = chosen(posed);
    const Space space(problem);
    return Norms(space).l2_error(Stepper(problem, space).solve(),
                                 problem.equation.exact_solution.value_or(NAN), 1.);
  }

  TEST(BezierSpaces, HoldTheirSolutionsToRoundOff)
  {
    for (int degree = 2; degree <= 6; ++degree)
      {
        SCOPED_TRACE(degree);
        const Entries entries{"Element/Degree = " + std::to_string(degree), "Time/Step = 1/4",
                              "Time/Scheme = crank-nicolson", "Equation/Reaction = 1 + x"};
        const std::string power = "x^" + std::to_string(degree - 2);
        EXPECT_LT(l2_error(heat_problem("c-bezier", "(1 + t)*(sin(7*x + 1) + " + power + ")",
                                        entries + Entries{"Element/Shape parameter = 7*h"})),
                  1e-12);
        EXPECT_LT(l2_error(heat_problem("h-bezier", "(1 + t)*(exp(-120*x) + " + power + ")",
                                        entries + Entries{"Element/Shape parameter = 30"})),
                  1e-12);

        const Entries plane =
          entries + Entries{"Dimension = 2", "Mesh/Upper corner = 1, 2", "Mesh/Cells = 4, 3",
                            "Element/Shape parameter = 2*h"};
        EXPECT_LT(l2_error(heat_problem("c-bezier", "(1 + t)*cos(2*x - 2*y)", plane)), 1e-12);
        EXPECT_LT(l2_error(heat_problem("h-bezier", "(1 + t)*exp(2*x - 2*y)", plane)), 1e-12);
      }
  }

  TEST(BezierSpaces, ConvergeWithOrderDegreePlusOneInThePlane)
  {
    for (const std::string family : {"c-bezier", "h-bezier"})
      for (int degree = 2; degree <= 4; ++degree)
        {
          const auto error = [&](const std::string &cells) {
            return l2_error(
              heat_problem(family, "(1 + t)*exp(x)*cos(x*y + 2*y)",
                           {"Dimension = 2", "Mesh/Cells = " + cells, "Element/Shape parameter = h",
                            "Element/Degree = " + std::to_string(degree),
                            "Time/Scheme = backward-euler", "Time/Step = 1/2"}));
          };
          EXPECT_NEAR(std::log2(error("6, 8") / error("12, 16")), degree + 1, 0.1) << family;
        }
  }

  TEST(AutomaticShape, LeavesOtherProblemsAlone)
  {
    const Problem lagrange = heat_problem("lagrange", "t*sin(x)");
    const Problem given = heat_problem("c-bezier", "t*sin(x)", {"Element/Shape parameter = 2*h"});
    EXPECT_TRUE(chosen(lagrange).element.shape_parameter.empty());
    EXPECT_EQ(frequency(chosen(given)), 2.);
    EXPECT_EQ(logged(lagrange) + logged(given), "");
  }

  TEST(AutomaticShape, IgnoresTheExactSolutionAndTheOutputTimes)
  {
    const Problem problem = heat_problem("c-bezier", "t*sin(3*x)");
    Problem misleading = problem;
    misleading.equation.exact_solution =
      heat_problem("c-bezier", "t*sin(5*x)").equation.exact_solution;
    misleading.output.times = {0.01, 1.};
    EXPECT_NEAR(frequency(chosen(misleading)), 3., 1e-6);
    EXPECT_EQ(logged(misleading), logged(problem));
    EXPECT_EQ(logged(problem).find("Shape parameter = 3*h (estimated gain over polynomials: "), 0U);
  }

  TEST(AutomaticShape, WorksWithEveryKindOfTermAndScheme)
  {
    for (const Entries &entries : std::vector<Entries>{
           {"Equation/Delay 1/Lag = 0.3", "Equation/Delay 1/Diffusion = 0.5"},
           {"Equation/Memory 1/Kernel = exp(-age)", "Equation/Memory 1/Diffusion = 1",
            "Equation/Source = (8*t - 3 + 4*exp(-t))*sin(2*x + 1)"},
           {"Equation/Time derivative order = 0.5",
            "Equation/Source = (2*sqrt(t/pi) + 4*t)*sin(2*x + 1)"},
           {"Equation/Velocity = 100"},
           {"Equation/Source = (1 + 4*t)*sin(2*x + 1) + (t*sin(2*x + 1))^3 - u^3"},
           {"Boundary/Type = robin", "Boundary/Coefficient = 2"},
           {"Time/Scheme = forward-euler", "Time/Step = 1/1000"},
           {"Mesh/Cells = 1", "Mesh/Refinements = 3"},
           {"Mesh/Cells = 1", "Element/Degree = 3"},
           {"Mesh/Cells = 2", "Element/Degree = 6"}})
      EXPECT_NEAR(frequency(chosen(heat_problem("c-bezier", "t*sin(2*x + 1)", entries))), 2., 1e-3)
        << entries[0];
  }

  TEST(AutomaticShape, TreatsEachDirectionOnItsOwn)
  {
    const Entries steps{"Time/Scheme = backward-euler", "Time/Step = 1/2"};
    const Problem cube = chosen(heat_problem("c-bezier", "t*sin(2*x + 1)*(1 + y)*cos(3*z)",
                                             steps + Entries{"Dimension = 3", "Mesh/Cells = 2"}));
    EXPECT_NEAR(frequency(cube, 0), 2., 1e-3);
    EXPECT_EQ(frequency(cube, 1), 0.);
    EXPECT_NEAR(frequency(cube, 2), 3., 1e-3);

    // Here the pilot has fewer cells than the run.
    const Problem large = chosen(heat_problem(
      "h-bezier", "t*exp(4*x)*cosh(y)", steps + Entries{"Dimension = 2", "Mesh/Cells = 91, 50"}));
    EXPECT_NEAR(frequency(large, 0), 4., 1e-3);
    EXPECT_NEAR(frequency(large, 1), 1., 1e-2);
  }

  TEST(AutomaticShape, FindsABoundaryLayerWithinOneCell)
  {
    for (const std::string stabilization : {"auto", "none"})
      for (const std::string degree : {"2", "3", "5"})
        for (const std::string rate : {"50", "760"})
          {
            const Entries entries{"Equation/Diffusion = 1/" + rate, "Equation/Velocity = 1",
                                  "Element/Degree = " + degree,
                                  "Element/Stabilization = " + stabilization};
            const std::string layer = "t*(1 - exp(" + rate + "*(x - 1)))";
            EXPECT_LT(1000. * l2_error(heat_problem("h-bezier", layer, entries)),
                      l2_error(heat_problem("lagrange", layer, entries)))
              << stabilization << ", degree " << degree << ", rate " << rate;
          }
  }

  TEST(AutomaticShape, FallsBackToPolynomials)
  {
    for (const std::string solution : {"0", "t*x*(1 - x)", "t*cosh(2*x)"})
      EXPECT_EQ(frequency(chosen(heat_problem("c-bezier", solution))), 0.) << solution;
    EXPECT_EQ(frequency(chosen(heat_problem("h-bezier", "t*sin(3*x)"))), 0.);

    const Problem failing = heat_problem("c-bezier", "t*sin(x)", {"Equation/Source = 100 + u^3"});
    EXPECT_EQ(logged(failing).find(
                "Shape parameter = 0 (the polynomial limit, since the pilot solve failed: "),
              0U);
  }

  TEST(AutomaticShape, IsNeverMuchWorseThanLagrange)
  {
    const std::array<std::string, 6> solutions{
      "t/(1 + a*(x - b)^2 + Y^2)",  "exp(-a*(x - b*t)^2 - Y^2)",
      "exp(-t)*sin(a*x*x + b + Y)", "(1 - t)*sin(a*x + Y) + t*exp(2*b*x)",
      "t*tanh(a*(x - b) + Y)",      "cos(3*t)*log(1 + a*x + Y) + t*sin(6*b*x)"};
    std::mt19937 random(4);
    const auto uniform = [&](const double low, const double high) {
      return exact_text(low + (high - low) * std::ldexp(random(), -32));
    };
    int n_gains = 0;
    for (int sample = 0; sample < 96; ++sample)
      {
        const bool plane = sample >= 84;
        std::string solution = solutions[sample / 2 % solutions.size()];
        solution.replace(solution.find('Y'), 1, plane ? "y" : "0");
        const Entries entries{plane ? "Dimension = 2" : "Dimension = 1",
                              "Constants = a = " + uniform(1., 8.) + ", b = " + uniform(0., 1.),
                              "Mesh/Cells = " + std::to_string(2 + random() % (plane ? 3 : 9)),
                              "Element/Degree = " + std::to_string(2 + random() % (plane ? 2 : 3)),
                              "Equation/Diffusion = 10^(" + uniform(-2., 0.) + ")",
                              "Equation/Velocity = " + uniform(-2., 2.) + (plane ? "; 1" : ""),
                              plane ? "Time/Relative tolerance = 1e-6" : "Time/Order = auto"};
        const double ratio =
          l2_error(heat_problem(sample % 2 == 0 ? "c-bezier" : "h-bezier", solution, entries)) /
          l2_error(heat_problem("lagrange", solution, entries));
        EXPECT_LT(ratio, 1.1) << "sample " << sample << ": " << solution;
        n_gains += ratio < 0.9 ? 1 : 0;
      }
    EXPECT_GT(n_gains, 10);
  }
} // namespace
