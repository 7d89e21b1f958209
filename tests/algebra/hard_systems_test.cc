#include <hereditas/algebra/round_off.h>

#include <gtest/gtest.h>

#include <random>

#include "support/run.h"

namespace hereditas::test
{
  namespace
  {
    const Entries one_step = {"Time/End time = 1", "Time/Step = 1", "Time/Scheme = backward-euler"};

    /** A unit source on a box that is cooled at x = 0 and has the given @p thickness. */
    Entries
    slab(const unsigned int dimension, const double thickness)
    {
      return one_step + Entries{entry("Dimension", dimension),
                                std::string("Mesh/Upper corner = 1, ") +
                                  (dimension == 3 ? "1, " : "") + exact_text(thickness),
                                "Equation/Diffusion = 1",
                                "Equation/Source = 1",
                                "Boundary/Type = neumann",
                                "Boundary 0/Value = 0"};
    }

    /** At x = 1, of u - u'' = 1 with u(0) = u'(1) = 0. */
    const double slab_value = 1. - 1. / std::cosh(1.);

    const LinearSolver &
    solver_of(const Solved &run)
    {
      return run.stepper.integrator.solver.full;
    }

    TEST(HardSystems, ThinCellsStayWithMultigrid)
    {
      for (const unsigned int dimension : {2, 3})
        {
          const Solved run(
            slab(dimension, 1e-4) +
            Entries{entry("Mesh/Cells", dimension == 2 ? 24 : 6), "Solver/Method = multigrid"});
          EXPECT_NEAR(run.value({1., 0., 0.}), slab_value, 2e-5) << dimension;
          EXPECT_NE(solver_of(run).name().find("multigrid"), std::string::npos) << dimension;
        }
    }

    TEST(HardSystems, StiffModesInTheLoadHideNoError)
    {
      // The start's part that varies across the strip is gone after the step.
      const Solved run(slab(2, 1e-4) + Entries{"Mesh/Cells = 24", "Solver/Method = multigrid",
                                               "Equation/History = x*cos(1e4*pi*y)"});
      EXPECT_NEAR(run.value({1., 0., 0.}), slab_value, 1e-4);
    }

    TEST(HardSystems, AContrastCostsFewIterations)
    {
      const Entries inclusions =
        slab(2, 1.) +
        Entries{"Mesh/Cells = 64", "Element/Degree = 1",
                "Equation/Diffusion = if(min(sin(16*pi*x), sin(16*pi*y)) > 0, 1e6, 1)"};
      const Solved direct(inclusions), multigrid(inclusions + Entries{"Solver/Method = multigrid"});
      EXPECT_NEAR(multigrid.value({1., 0., 0.}), direct.value({1., 0., 0.}), 1e-6);
      EXPECT_EQ(solver_of(multigrid).statistics().setups, 1U);
      EXPECT_LT(solver_of(multigrid).statistics().applications, 40U);
    }

    TEST(HardSystems, AnUnstableCycleIsReplaced)
    {
      const Entries transport =
        one_step + manufactured +
        Entries{"Equation/Diffusion = 1e-6", "Equation/Exact solution = (1 + t)*(x*y + x + 1)",
                "Solver/Method = multigrid"};
      for (const Entries &entries :
           {Entries{"Dimension = 3", "Equation/Velocity = 1; 0.5; 0.25", "Mesh/Cells = 12",
                    "Element/Degree = 1", "Element/Stabilization = none"},
            Entries{"Dimension = 2", "Equation/Velocity = 1; 0.5", "Mesh/Cells = 30",
                    "Element/Family = b-spline", "Element/Degree = 5"}})
        EXPECT_LT(Solved(transport + entries).errors().l2, 1e-8) << entries.front();
    }

    TEST(HardSystems, HighDegreesRaiseNoFalseAlarm)
    {
      for (const std::string family : {"bernstein", "b-spline"})
        {
          const Solved run(one_step + manufactured +
                           Entries{"Dimension = 2", "Mesh/Cells = 1", "Element/Family = " + family,
                                   entry("Element/Degree", family == "bernstein" ? 18 : 10),
                                   "Equation/Diffusion = 1",
                                   "Equation/Exact solution = (1 + t)*sin(x + 2*y)"});
          EXPECT_LT(run.errors().l2, 1e-8) << family;
          EXPECT_EQ(solver_of(run).statistics().solves, 1U) << family;
        }
    }

    /** A space with matrices that are assembled on demand. */
    struct Operators
    {
      explicit Operators(const Entries &entries)
        : problem(parse_problem("set Dimension = 1", entries))
        , space(problem)
      {
      }

      const SparseMatrix &
      assemble(const Coefficients &coefficients)
      {
        space.make_assembler(0, false)->add_matrix(coefficients, 0., {},
                                                   storage.emplace_back(space.pattern));
        return storage.back();
      }

      Problem problem;
      Space space;
      std::deque<SparseMatrix> storage;
    };

    TEST(HardSystems, SingularOnesAreNamed)
    {
      for (const Entries &entries :
           {Entries{"Mesh/Cells = 37"}, Entries{"Dimension = 2", "Mesh/Cells = 13"},
            Entries{"Dimension = 2", "Mesh/Cells = 13", "Solver/Method = multigrid"}})
        for (const bool load_fits : {false, true})
          {
            // The reaction cancels the mass, and the insulated rest leaves a constant open.
            Operators operators(entries + Entries{"Boundary/Type = neumann"});
            MatrixSum matrix(operators.assemble({0., {}, 3.}));
            matrix.add(1., operators.assemble({0.7, {}, -3.}));
            const OwnedVector some = patternless_vector(operators.space.layout());
            OwnedVector load(some.size(), 1.), solution;
            if (load_fits)
              matrix.multiply(some, load);
            LinearSolver solver = operators.space.make_solver();
            EXPECT_FALSE(solver.solve(matrix, load, {0., 1e-10}, solution))
              << entries.back() << load_fits;
            EXPECT_NE(solver.failure().find("singular"), std::string::npos);
          }
    }

    TEST(HardSystems, RoundOffOnThinCellsIsForeseen)
    {
      const auto foreseen = [](const double thickness, const double duration) {
        Operators operators(slab(2, thickness) + Entries{"Mesh/Cells = 20", "Element/Degree = 1"});
        return round_off_error(MatrixSum(operators.assemble({0., {}, 1.})),
                               MatrixSum(operators.assemble({1., {}, 0.})), duration, 1e-6,
                               operators.space.make_solver());
      };
      // The diagonal is 4/3 of hx/hy, for an area of hx hy. A reaction r then moves u by
      // r x (2 - x)/2, whose root mean square is r sqrt(2/15).
      const double reaction = 0x1p-52 * 4. / 3. / std::pow(1e-5 / 20., 2);
      EXPECT_NEAR(foreseen(1e-5, 1e9) / (reaction * std::sqrt(2. / 15.)), 1., 0.1);
      EXPECT_LT(foreseen(1e-2, 1e9), 1e-6);
      EXPECT_LT(foreseen(1e-5, 1e-5), 1e-6);
    }

    TEST(HardSystems, RandomOnesMeetTheirAccuracy)
    {
      std::mt19937 generator(13);
      const auto uniform = [&](const double low, const double high) {
        return low + (high - low) * static_cast<double>(generator()) / 4294967296.;
      };
      const auto power = [&](const double low, const double high) {
        return std::pow(10., uniform(low, high));
      };
      for (unsigned int draw = 0; draw < 24; ++draw)
        {
          const unsigned int dimension = 2 + draw % 2, degree = 1 + draw / 2 % 2;
          Operators operators(
            slab(dimension, power(-4., 0.)) +
            Entries{"Mesh/Cells = " + std::to_string((dimension == 2 ? 36 : 10) / degree),
                    entry("Element/Degree", degree),
                    draw % 3 == 0 ? "Solver/Method = direct" : "Solver/Method = multigrid"});
          const Layout &layout = operators.space.layout();
          const SparseMatrix &mass = operators.assemble({0., {}, 1.}),
                             &stiffness = operators.assemble({1., {}, 0.}),
                             &convection = operators.assemble({0., {1., 0.5, 0.}, 0.});
          LinearSolver solver = operators.space.make_solver();
          const double speed = draw % 5 < 2 ? power(0., 3.) : 0.;
          const double unit = draw == 7 ? 1e-170 : power(-12., 12.);
          double rate = power(0., 4.);
          // Later matrices meet the set-up of an earlier one.
          for (unsigned int step = 0; step < 4; ++step, rate *= power(-0.7, 0.7))
            {
              MatrixSum matrix;
              matrix.add(rate, mass);
              matrix.add(1., stiffness);
              matrix.add(speed, convection);
              OwnedVector exact(layout.n_owned()), load, solution;
              const double roughness = power(-6., 0.);
              for (double &value : exact)
                value = 1. + roughness * uniform(-1., 1.);
              for (const int index : operators.space.fixed)
                exact[index] = 0.;
              matrix.multiply(exact, load);
              scale(load, unit);
              const double tolerance = power(-4., -2.);
              ASSERT_TRUE(solver.solve(matrix, load, {tolerance * unit, 0.}, solution)) << draw;
              scale(solution, 1. / unit);
              add(solution, -1., exact);
              EXPECT_LT(layout.norm(solution), 3. * tolerance) << draw << ", " << step;
            }
        }
    }
  } // namespace
} // namespace hereditas::test
