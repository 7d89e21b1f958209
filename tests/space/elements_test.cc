#include <gtest/gtest.h>

#include "support/run.h"

namespace hereditas::test
{
  namespace
  {
    /** Linear in time, which these steps follow exactly; not zero at the start or on any side. */
    Entries
    smooth_problem(const int dimension)
    {
      const std::array<std::string, 3> shapes = {"sin(3*x + 1)", "sin(3*x + 2*y + 1)",
                                                 "sin(3*x + 2*y - 2*z + 1)"};
      return manufactured + Entries{entry("Dimension", dimension),
                                    "Equation/Exact solution = (1 + t)*" + shapes.at(dimension - 1),
                                    "Equation/Diffusion = 1 + x/2",
                                    "Equation/Delay 1/Lag = 0.3",
                                    "Equation/Delay 1/Diffusion = 0.3",
                                    "Boundary 1/Type = robin",
                                    "Boundary 1/Coefficient = 2",
                                    "Boundary 1/Value = exact",
                                    "Time/Scheme = backward-euler",
                                    "Time/Step = 0.25",
                                    "Time/End time = 0.5"};
    }

    Entries
    element(const std::string &family, const int degree)
    {
      return {"Element/Family = " + family, entry("Element/Degree", degree)};
    }

    TEST(Elements, HaveOrderDegreePlusOne)
    {
      for (const std::string family : {"lagrange", "b-spline", "bernstein"})
        for (int dimension = 1; dimension <= 3; ++dimension)
          for (int degree = 1; degree <= (dimension < 3 ? 5 : 3); ++degree)
            {
              const int cells = dimension < 3 ? 8 : 3;
              const double order =
                observed_order(smooth_problem(dimension) + element(family, degree), "Mesh/Cells",
                               cells, 2 * cells);
              EXPECT_GT(order, degree + 0.8) << family << " in " << dimension << "D";
            }
    }

    TEST(Elements, HighSplinesHaveTheirOrderIn3D)
    {
      // One cell holds the factor in x, which keeps these large cells few.
      for (const int degree : {4, 5})
        {
          const Entries problem =
            smooth_problem(3) + element("b-spline", degree) +
            Entries{"Equation/Exact solution = (1 + t)*(1 + x^2)*sin(3*y - 2*z + 1)"};
          const double coarse = Solved(problem + Entries{"Mesh/Cells = 1, 6, 5"}).errors().l2;
          EXPECT_GT(
            std::log2(coarse / Solved(problem + Entries{"Mesh/Cells = 1, 12, 10"}).errors().l2),
            degree + 0.8);
        }
    }

    TEST(Elements, SplinesHaveOneMoreUnknownForEachCell)
    {
      const Problem problem = parse_problem("set Dimension = 3", element("b-spline", 4) +
                                                                   Entries{"Mesh/Cells = 2, 3, 5"});
      EXPECT_EQ(Space(problem).layout().n_global(), (2U + 4) * (3 + 4) * (5 + 4));
    }

    TEST(Elements, BernsteinOfDegreeTwentyReachesRoundOff)
    {
      for (const int dimension : {1, 2})
        EXPECT_LT(
          Solved(smooth_problem(dimension) + element("bernstein", 20) + Entries{"Mesh/Cells = 2"})
            .errors()
            .maximum,
          1e-11);
    }

    TEST(Elements, DiscontinuousDataKeepsItsIntegral)
    {
      const Solved run(Entries{"Equation/Initial value = x < 0.5", "Equation/Diffusion = 1",
                               "Boundary/Type = neumann", "Time/End time = 10"});
      EXPECT_NEAR(run.value(), 0.5, 1e-6);
    }

    Entries
    convected_problem(const int dimension)
    {
      const std::array<std::string, 3> velocities = {"1 + x", "1 + y; 0.5 - x",
                                                     "1 + y; 0.5 - x; 0.7"};
      return smooth_problem(dimension) +
             Entries{"Element/Stabilization = supg",
                     "Equation/Velocity = " + velocities.at(dimension - 1),
                     "Equation/Diffusion = 0.01*(1 + x)",
                     "Equation/Delay 1/Diffusion = 0.003",
                     "Equation/Delay 1/Reaction = 1",
                     "Equation/Memory 1/Kernel = exp(-age)",
                     "Equation/Memory 1/Reaction = -0.5",
                     "Equation/Memory 1/Diffusion = 0.002"};
    }

    TEST(Streamline, KeepsTheOrderWithDelayAndMemory)
    {
      // Where convection dominates, theory promises degree + 1/2.
      for (const std::string family : {"lagrange", "b-spline"})
        for (int dimension = 1; dimension <= 2; ++dimension)
          for (int degree = 1; degree <= 4; ++degree)
            EXPECT_GT(observed_order(convected_problem(dimension) + element(family, degree),
                                     "Mesh/Cells", 8, 16),
                      degree + 0.5)
              << family << " in " << dimension << "D";
    }

    TEST(Streamline, IsConsistentWithEveryTerm)
    {
      const Entries in_the_space = {"Mesh/Cells = 2, 3, 2",
                                    "Equation/Exact solution = (1 + t)*(x^2*y - z^2 + x*y*z)",
                                    "Equation/Time derivative order = 0.6", "Time/Scheme = l1",
                                    "Equation/Delay 1/Velocity = 0.1; z; 0"};
      for (const std::string family : {"lagrange", "b-spline", "bernstein"})
        for (const std::string velocity :
             {"1 + y; 0.5 - x; 0.7", "cos(t); sin(t*x); 1", "0; 0; x > 0.5"})
          EXPECT_LT(Solved(convected_problem(3) + element(family, 2) + in_the_space +
                           Entries{"Equation/Velocity = " + velocity})
                      .errors()
                      .maximum,
                    1e-7)
            << family << ", " << velocity;
    }

    TEST(Streamline, DoesNotDependOnTheUnits)
    {
      // Away from the outflow wall the steady state is x / length.
      for (const double length : {1e-9, 1., 1e7})
        for (const std::string diffusion : {"0", "1e-6*L*L/T"})
          {
            const Solved run(Entries{"Constants = L = " + exact_text(length) + ", T = L^0.5",
                                     "Mesh/Upper corner = L", "Element/Degree = 1",
                                     "Equation/Velocity = L/T", "Equation/Diffusion = " + diffusion,
                                     "Equation/Source = 1/T", "Time/End time = 4*T"});
            EXPECT_NEAR(run.value({length * 31. / 32.}), 31. / 32., 1e-4) << length;
          }
    }

    TEST(Streamline, AutoLeavesDiffusionDominatedCellsAlone)
    {
      const Entries problem =
        smooth_problem(2) + Entries{"Mesh/Cells = 4", "Equation/Velocity = 1; 2"};
      EXPECT_EQ(Solved(problem).value({0.3, 0.4}),
                Solved(problem + Entries{"Element/Stabilization = none"}).value({0.3, 0.4}));
    }
  } // namespace
} // namespace hereditas::test
