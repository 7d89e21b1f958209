#include <gtest/gtest.h>

#include <cmath>

#include "equations.h"

namespace hereditas::equations
{
  namespace
  {
    struct Case
    {
      std::string term, solution;

      /** The term for that solution, at t > 1. */
      std::string expected;
    };

    TEST(Manufactured, AppliesEveryOperatorToTheExactSolution)
    {
      const std::vector<Case> cases{
        {"div((1 + u^2)*grad(u))", "t*x^2", "2*t + 10*t^3*x^4"},
        {"u*laplace(u) + 7*x", "t*x^2", "2*t^2*x^2"},
        {"dt(u, 0.5)", "t^2*x", "2*t^1.5/gamma(2.5)*x"},
        {"dt(u, 1.5)", "t^2*x", "2*t^0.5/gamma(1.5)*x"},
        {"dt(u^2, 1.5)", "t^2*x", "24*t^2.5/gamma(3.5)*x^2"},
        {"dt(dt(u^2))", "t^2*x", "12*t^2*x^2"},
        {"dt(u(t/2))", "t^2*x", "t*x"},
        {"dt(u(t/2)^2)", "t*x", "t*x^2"},
        {"dt(u(t/2), 0.5)", "t*x", "(t/2)^0.5/gamma(1.5)*x"},
        {"dt(dt(u, 0.3), 0.4)", "t^2*x", "2*t^1.3/gamma(2.3)*x"},
        {"memory(age, u(t - 1))", "t*x", "(t^3/6 - t^2/2)*x"},
        {"memory(1, t*laplace(u), 3)", "t*x^2", "2*(t^3 - (t - 3)^3)/3"},
        {"memory(age, dt(u))", "t^2*x", "t^3/3*x"},
        {"memory(1, memory(age, u)^2)", "x", "t^5/20*x^2"},
        {"memory(1, u^2)", "exp(x*t)", "(exp(2*x*t) - 1)/(2*x)"},
        {"dx(memory(1, u^2))", "t*x", "2*x*t^3/3"},
        {"memory(exp(-age), u, infinity)", "cos(t)*x", "(cos(t) + sin(t))/2*x"},
        {"dt(memory(age^-0.5, u))", "(1 + t)*x", "(t^-0.5 + 2*t^0.5)*x"},
        {"dt(memory(t, u, 3))", "t*x", "(6*t - 4.5)*x"},
        {"dt(memory(1, u), 0.5)", "t*x", "t^1.5/gamma(2.5)*x"}};
      for (const auto &[term, solution, expected] : cases)
        {
          // The equation of v is 0 for its solution, but for the term. Its own source cancels.
          Problem problem =
            problem_of({"dt(u) = manufactured", "dt(v) + " + term + " = manufactured"});
          problem.time.relative_tolerance = 1e-9;
          problem.fields[0].exact_solution = formula(solution);
          problem.fields[1].exact_solution = formula("1");
          EXPECT_NEAR(value(make_model(problem).fields[1].load.value, 0.7, 1.6),
                      value(formula(expected), 0.7, 1.6), 1e-9)
            << term;
        }
    }

    TEST(Manufactured, ReadsTheHistoryBeforeTheStart)
    {
      Problem problem = problem_of({"dt(u) + u(t - 1) + dt(memory(1, u, 1)) = manufactured"});
      problem.fields[0].exact_solution = formula("t");
      problem.fields[0].history = formula("5");
      // The rate of the integral over the last unit of time is u - u(t - 1).
      const Expression load = make_model(problem).fields[0].load.value;
      EXPECT_NEAR(value(load, 0., 0.25), 1.25, 1e-10);
      EXPECT_NEAR(value(load, 0., 1.5), 2.5, 1e-10);
    }

    TEST(Manufactured, GivesTheExactFluxAndRobinValue)
    {
      Problem problem = problem_of({"div(u*grad(u) - [u]) = dt(u) + manufactured"});
      problem.fields[0].exact_solution = formula("t*x^2");
      problem.fields[0].boundary = {condition(BoundaryType::robin, "exact", "u")};
      const Model model = make_model(problem);
      const BoundaryPart &part = model.fields[0].boundary[0];
      // At x = 1 and t = 3, u is 3 and its slope 6. The unknown is left at 2.
      const Arguments arguments =
        Arguments().set(variables::normal, -1.).set(model.atoms[0].variable, 2.);
      EXPECT_EQ(part.type, BoundaryType::neumann);
      EXPECT_DOUBLE_EQ(value(part.value, 1., 3., arguments), -(18. - 3.) + 9. - 4.);
    }
  } // namespace
} // namespace hereditas::equations
