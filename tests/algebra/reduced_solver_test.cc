#include <gtest/gtest.h>

#include <utility>

#include "support/run.h"

namespace hereditas::test
{
  namespace
  {
    TEST(ReducedSolver, IsNotMisledByCoefficientsOfVeryDifferentSize)
    {
      // Nothing depends on y, so the banded solver of 1D gives the reference.
      const Entries common = {"Mesh/Cells = 24", "Equation/Initial value = 1", "Time/End time = 5"};
      const std::vector<Entries> problems = {
        {"Equation/Diffusion = 0.01", "Equation/Reaction = 1e4*(x < 0.5)",
         "Equation/Source = 1e4*(x < 0.5)*cos(t)"},
        {"Equation/Diffusion = 0.01", "Equation/Reaction = 1e8*(x < 0.5)",
         "Equation/Source = 1e8*(x < 0.5)*cos(t)"},
        {"Equation/Diffusion = 100*exp(-3*t)", "Equation/Source = sin(5*x*t)"},
        {"Equation/Diffusion = if(x < 0.5, 1e3, if(t < 2, 1e3, 1e-3))",
         "Equation/Source = sin(5*x*t)"}};
      for (const Entries &terms : problems)
        {
          const Entries problem = common + terms + Entries{"Boundary/Type = neumann"};
          EXPECT_NEAR(Solved(problem + Entries{"Dimension = 2"}).value({0.8, 0.5}),
                      Solved(problem + tolerances(1e-9)).value({0.8}), 2e-5)
            << terms.back();
        }
    }

    TEST(ReducedSolver, SparesMostSolvesAndKeepsTheTolerance)
    {
      for (const std::string velocity : {"0", "1; 2*x"})
        {
          const Solved run(
            manufactured + tolerances(1e-7) +
            Entries{"Dimension = 2", "Mesh/Cells = 24", "Equation/Diffusion = 0.1",
                    "Equation/Velocity = " + velocity,
                    "Equation/Exact solution = sin(3*t)*x^2*y + exp(-t)*y^2 + (t > 2)*(t - 2)^2*x",
                    "Time/End time = 4"});
          EXPECT_LT(run.errors().maximum, 2e-6);
          EXPECT_GT(run.stepper.integrator.solver.n_reduced(), run.n_steps / 2);
        }
    }

    TEST(ReducedSolver, CarriesEveryKindOfPastThroughChangesOfTheSubspace)
    {
      // Nothing depends on y, so the banded solver of 1D gives the reference.
      const Entries common =
        tolerances(1e-7) + Entries{"Mesh/Cells = 24",
                                   "Equation/Diffusion = 0.01",
                                   "Equation/History = cos(pi*x*(1 + t))",
                                   "Equation/Delay 1/Lag = 0.3",
                                   "Equation/Delay 1/Reaction = 1",
                                   "Equation/Memory 1/Kernel = exp(-age)*cos(3*age)",
                                   "Equation/Memory 1/Window = 0.5",
                                   "Boundary/Type = neumann",
                                   "Boundary 0/Value = cos(t) + (t > 1)",
                                   "Time/End time = 2"};
      const std::vector<Entries> problems = {
        {"Equation/Time derivative order = 0.6", "Equation/Memory 1/Reaction = 1"},
        {"Equation/Memory 1/Diffusion = 0.5"},
        {"Equation/Source = u*(1 - u_delay1) - u_memory1^3", "Element/Family = b-spline",
         "Mesh/Cells = 44"}};
      for (const Entries &terms : problems)
        {
          std::size_t size = 0, n_changes = 0;
          const Solved run(common + terms + Entries{"Dimension = 2"}, [&](const Solved &so_far) {
            const std::size_t now = so_far.stepper.integrator.solver.subspace.basis().size();
            n_changes += now < std::exchange(size, now) ? 1 : 0;
          });
          EXPECT_GT(n_changes, 0U) << terms.front();
          EXPECT_NEAR(run.value({0.2, 0.5}),
                      Solved(common + terms + tolerances(1e-10)).value({0.2}), 2e-6)
            << terms.front();
        }
    }

    TEST(ReducedSolver, LosesNoTermInManyShortSteps)
    {
      // In each step the part that varies in space is far below the tolerance.
      const Entries weak =
        manufactured + Entries{"Dimension = 2", "Mesh/Cells = 24", "Equation/Diffusion = 1e-3",
                               "Boundary/Type = neumann"};
      EXPECT_LT(Solved(weak + Entries{"Equation/Exact solution = 1 + 1e-3*t*x^2",
                                      "Time/Maximum step = 1e-4"})
                  .errors()
                  .maximum,
                3e-6);
      EXPECT_LT(
        Solved(weak + Entries{"Equation/Exact solution = 1 + 0.01*sin(1000*t) + 2e-4*t*cos(pi*x)"})
          .errors()
          .l2,
        1e-5);
    }

    TEST(ReducedSolver, ReturnsToTheWholeSpaceForAFront)
    {
      const Entries front = {"Mesh/Cells = 100",
                             "Equation/Diffusion = 2e-4",
                             "Equation/Source = 8*u*(1 - u_delay1)",
                             "Equation/Delay 1/Lag = 0.05",
                             "Equation/History = 0.5 - 0.5*tanh(100*(x - 0.1))",
                             "Equation/Reaction = 0.1*sin(x*t)",
                             "Boundary/Type = neumann",
                             "Time/End time = 2"};
      bool was_whole = false;
      const Solved run(
        front + Entries{"Dimension = 2", "Mesh/Cells = 100, 5"}, [&](const Solved &so_far) {
          was_whole = was_whole || !so_far.stepper.integrator.solver.subspace.is_reduced();
        });
      EXPECT_TRUE(was_whole);
      EXPECT_NEAR(run.value({0.2, 0.5}), Solved(front + tolerances(1e-10)).value({0.2}), 1e-4);
    }

    TEST(ReducedSolver, NeedsNoMultigridForShortSteps)
    {
      const Solved run(manufactured + Entries{"Dimension = 3", "Mesh/Cells = 11",
                                              "Equation/Diffusion = 0.01",
                                              "Equation/Time derivative order = 0.5",
                                              "Equation/Exact solution = sqrt(t)*x^2*y + t*y*z^2"});
      EXPECT_LT(run.errors().maximum, 1e-5);
      EXPECT_EQ(run.stepper.integrator.solver.full.statistics().setups, 0U);
    }
  } // namespace
} // namespace hereditas::test
