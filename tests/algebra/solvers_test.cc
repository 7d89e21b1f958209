#include <gtest/gtest.h>

#include <random>

#include "support/run.h"

namespace hereditas::test
{
  namespace
  {
    /** The matrices of a square of 24 by 24 quadratic cells. */
    struct Matrices
    {
      explicit Matrices(const std::string &method)
        : problem(
            parse_problem("set Dimension = 2", {"Mesh/Cells = 24", "Solver/Method = " + method}))
        , space(problem)
      {
        const std::unique_ptr<Assembler> assembler = space.make_assembler(0, false);
        assembler->add_matrix({0., {}, 1.}, 0., {}, mass);
        assembler->add_matrix({1., {}, 0.}, 0., {}, stiffness);
        assembler->add_matrix({0., {1., 2., 0.}, 0.}, 0., {}, convection);
      }

      MatrixSum
      sum(const double of_mass, const double of_convection) const
      {
        MatrixSum result;
        result.add(of_mass, mass);
        result.add(1., stiffness);
        result.add(of_convection, convection);
        return result;
      }

      /** Positive, so that it has smooth parts too; zero on the boundary. */
      OwnedVector
      random_vector()
      {
        OwnedVector v(space.layout().n_owned());
        std::generate(v.begin(), v.end(),
                      [&] { return std::uniform_real_distribution<>()(generator); });
        for (const int index : space.fixed)
          v[index] = 0.;
        return v;
      }

      double
      distance(OwnedVector a, const OwnedVector &b) const
      {
        add(a, -1., b);
        return space.layout().norm(a);
      }

      Problem problem;
      Space space;
      SparseMatrix mass{space.pattern}, stiffness{space.pattern}, convection{space.pattern};
      std::mt19937 generator{7};
    };

    TEST(Stencils, MultiplyAsTheRowsDo)
    {
      Matrices matrices("auto");
      const OwnedVector x = matrices.random_vector();
      OwnedVector by_rows, by_stencils;
      matrices.sum(3., 5.).multiply(x, by_rows);
      for (SparseMatrix *matrix : {&matrices.mass, &matrices.stiffness, &matrices.convection})
        {
          matrix->finalize();
          EXPECT_NE(matrix->stencils(), nullptr);
        }
      matrices.sum(3., 5.).multiply(x, by_stencils);
      EXPECT_LT(matrices.distance(by_rows, by_stencils), 1e-14);
    }

    TEST(LinearSolver, KeepsItsAccuracyHoweverTheMatrixChanges)
    {
      for (const std::string method : {"direct", "multigrid"})
        for (const double convection : {0., 20.})
          {
            Matrices matrices(method);
            LinearSolver solver = matrices.space.make_solver();
            // The last matrix is not definite.
            for (const double weight : {1e8, 1e7, 1e5, 1e3, 900., 800., 10., 1e4, 1e4, -60.})
              {
                const OwnedVector exact = matrices.random_vector();
                OwnedVector load, solution;
                matrices.sum(weight, convection).multiply(exact, load);
                ASSERT_TRUE(
                  solver.solve(matrices.sum(weight, convection), load, {1e-4, 0.}, solution));
                EXPECT_LT(matrices.distance(solution, exact), 3e-4) << method << " at " << weight;
              }
            EXPECT_LT(solver.statistics().setups, 8U);
          }
    }

    TEST(LinearSolver, RoundsItsFactorOnlyWhereThatDoesNoHarm)
    {
      // With insulated sides and a tiny mass, the constant is almost a null vector.
      const Problem problem =
        parse_problem("set Dimension = 2", {"Mesh/Cells = 90", "Boundary/Type = neumann"});
      const Space space(problem);
      for (const double reaction : {100., 1e-5})
        {
          SparseMatrix matrix(space.pattern);
          space.make_assembler(0, false)->add_matrix({1., {}, reaction}, 0., {}, matrix);
          OwnedVector exact(space.layout().n_owned()), load, solution;
          for (std::size_t i = 0; i < exact.size(); ++i)
            exact[i] = std::sin(static_cast<double>(i));
          MatrixSum(matrix).multiply(exact, load);
          ASSERT_TRUE(space.make_solver().solve(MatrixSum(matrix), load, {1e-3, 0.}, solution));
          add(solution, -1., exact);
          EXPECT_LT(space.layout().norm(solution), 1e-4) << reaction;
        }
    }
  } // namespace
} // namespace hereditas::test
