#include <hereditas/expression/separation.h>
#include <hereditas/expression/switches.h>
#include <hereditas/input/manufactured.h>

#include <gtest/gtest.h>

#include <cmath>

#include "../expression/formulas.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::formulas;

  Equation
  with_solution(const std::string &text)
  {
    Equation equation;
    equation.exact_solution = equation.history = formula(text);
    return equation;
  }

  MemoryTerm
  memory_term(const std::string &kernel, const Expression &diffusion)
  {
    MemoryTerm memory;
    memory.kernel = formula(kernel);
    memory.coefficients.diffusion = diffusion;
    return memory;
  }

  /** Compares on an array of points whose normal is (0.6, -0.8). */
  void
  expect_field(const Expression &computed, const std::string &closed_form)
  {
    const std::array<double, 3> x{0.1, 0.5, 1.3};
    for (const double t : {0., 0.4, 1.5, 3.})
      {
        Arguments arguments;
        arguments.set_array(variables::x, x.data())
          .set(variables::y, 0.7)
          .set(variables::t, t)
          .set(variables::normal, 0.6)
          .set(variables::normal + 1, -0.8);
        std::array<double, 3> values{};
        computed.evaluate_finite(arguments, x.size(), values.data());
        for (std::size_t i = 0; i < x.size(); ++i)
          {
            const double expected = value(formula(closed_form), x[i], t);
            EXPECT_NEAR(values[i], expected, 1e-12 * (1 + std::abs(expected)))
              << "x = " << x[i] << ", t = " << t;
          }
      }
  }

  TEST(ManufacturedSource, TakesVariableCoefficients)
  {
    Equation equation = with_solution("t*x^2*y");
    equation.coefficients = {formula("1 + x*t"), {formula("y"), formula("2"), 0.}, formula("t")};
    expect_field(manufactured_source(equation, 2),
                 "x^2*y - 2*t*y*(1 + 2*x*t) + 2*t*x*y^2 + 2*t*x^2 + t^2*x^2*y");
  }

  TEST(ManufacturedSource, ReadsTheHistoryAndCurrentCoefficients)
  {
    Equation equation = with_solution("t^1.5*sin(x)");
    equation.history = formula("t*x^2");
    equation.delays.push_back({1, formula("1 + t/2"), {formula("t"), {}, 0.}});
    const Expression source = manufactured_source(equation, 1);
    expect_field(source, "1.5*sqrt(t)*sin(x) + t*if(t < 2, 2 - t, (t/2 - 1)^1.5*sin(x))");
    EXPECT_TRUE(separate(source).remainder.is_zero());
  }

  TEST(ManufacturedSource, KeepsASeparableSolutionSeparable)
  {
    Equation equation = with_solution("t^0.3*sin(x)");
    equation.order = 0.3;
    equation.memories.push_back(memory_term("age^-0.9", formula("1 + t*x")));
    const Expression source = manufactured_source(equation, 1);
    EXPECT_TRUE(separate(source).remainder.is_zero());
    EXPECT_EQ(source.origin(), "case.prm:3: Entry");
    expect_field(
      source,
      "gamma(1.3)*sin(x) + gamma(0.1)*gamma(1.3)/gamma(1.4)*t^0.4*((1 + t*x)*sin(x) - t*cos(x))");
  }

  TEST(ManufacturedSource, IntegratesASolutionThatDoesNotSeparate)
  {
    Equation equation = with_solution("exp(x*t)");
    equation.order = 0.5;
    equation.memories.push_back(memory_term("1", 1.));
    expect_field(manufactured_source(equation, 1),
                 "sqrt(x)*exp(x*t)*erf(sqrt(x*t)) - (exp(x*t)*((x*t)^2 - 2*x*t + 2) - 2)/x^3");
  }

  TEST(ManufacturedSource, ReachesIntoTheHistoryAndShowsItsSwitches)
  {
    Equation equation = with_solution("x^2*min(t, 1)");
    equation.history = formula("x^3");
    equation.memories.push_back(memory_term("1", 1.));
    equation.memories[0].window = 2.;
    const Expression source = manufactured_source(equation, 1);
    expect_field(source, "if(t < 1, x^2 - t^2, t < 2 ? 1 - 2*t : -4) - 6*x*max(2 - t, 0)");

    std::vector<double> positions;
    for (const Switch &found : find_switches(source, variables::t, 0., 10.))
      positions.push_back(found.position);
    EXPECT_EQ(positions, std::vector<double>({1., 2., 3.}));
  }

  TEST(ManufacturedBoundary, IncludesDelayedAndRememberedFlux)
  {
    Equation equation = with_solution("t*(x^2 + y)");
    equation.coefficients.diffusion = formula("x");
    equation.delays.push_back({1, 1., {3., {}, 5.}});
    equation.memories.push_back(memory_term("age", 6.));
    const std::string flux = "(1.2*x - 0.8)*(x*t + 3*(t - 1) + t^3)";
    expect_field(exact_boundary_value(equation, 2, BoundaryType::dirichlet, 7.), "t*(x^2 + y)");
    expect_field(exact_boundary_value(equation, 2, BoundaryType::neumann, 7.), flux);
    expect_field(exact_boundary_value(equation, 2, BoundaryType::robin, 7.),
                 flux + " + 7*t*(x^2 + y)");
  }
} // namespace
