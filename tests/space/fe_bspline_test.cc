#include <hereditas/space/fe_bspline.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/matrix_tools.h>
#include <deal.II/numerics/vector_tools.h>

#include <gtest/gtest.h>

namespace
{
  using namespace dealii;
  using hereditas::FE_BSpline;

  /** u = exp(k . x), so that -Laplace u = -|k|^2 u. */
  template <int dim>
  ScalarFunctionFromFunctionObject<dim>
  exponential(const double factor = 1.)
  {
    return ScalarFunctionFromFunctionObject<dim>([factor](const Point<dim> &p) {
      double exponent = 0.;
      for (unsigned int d = 0; d < dim; ++d)
        exponent += (d % 2 == 0 ? 1. : -1.) * p[d];
      return factor * std::exp(exponent);
    });
  }

  /** A box away from the origin, with other widths in each direction. */
  template <int dim>
  struct Splines
  {
    Splines(const unsigned int degree, const unsigned int cells)
      : fe(degree, box(triangulation, cells))
      , dof_handler(triangulation)
      , quadrature(degree + 1)
    {
      fe.distribute_dofs(dof_handler, constraints);
      solution.reinit(dof_handler.n_dofs());
    }

    static const Triangulation<dim> &
    box(Triangulation<dim> &triangulation, const unsigned int cells)
    {
      Point<dim> lower, upper;
      for (unsigned int d = 0; d < dim; ++d)
        upper[d] = (lower[d] = -0.5 * d) + 1. + 0.25 * d;
      GridGenerator::subdivided_hyper_rectangle(triangulation, std::vector(dim, cells), lower,
                                                upper, true);
      return triangulation;
    }

    double
    error(const Function<dim> &exact) const
    {
      Vector<double> on_cells;
      VectorTools::integrate_difference(dof_handler, solution, exact, on_cells,
                                        QGauss<dim>(fe.degree + 2), VectorTools::L2_norm);
      return on_cells.l2_norm();
    }

    double
    poisson_error()
    {
      const auto exact = exponential<dim>(), source = exponential<dim>(-dim);
      typename FE_BSpline<dim>::BoundaryFunctions sides;
      for (unsigned int side = 0; side < 2 * dim; ++side)
        sides[side] = &exact;
      fe.constrain_boundary_values(dof_handler, sides, constraints);
      constraints.close();

      DynamicSparsityPattern couplings(dof_handler.n_dofs());
      DoFTools::make_sparsity_pattern(dof_handler, couplings, constraints, false);
      SparsityPattern pattern;
      pattern.copy_from(couplings);
      SparseMatrix<double> matrix(pattern);
      MatrixCreator::create_laplace_matrix(dof_handler, quadrature, matrix, source, solution,
                                           static_cast<const Function<dim> *>(nullptr),
                                           constraints);
      SparseDirectUMFPACK().solve(matrix, solution);
      constraints.distribute(solution);
      return error(exact);
    }

    Triangulation<dim> triangulation;
    const FE_BSpline<dim> fe;
    DoFHandler<dim> dof_handler;
    AffineConstraints<double> constraints;
    const QGauss<dim> quadrature;
    Vector<double> solution;
  };

  template <int dim>
  double
  poisson_order(const unsigned int degree, const unsigned int coarse, const unsigned int fine)
  {
    return std::log(Splines<dim>(degree, coarse).poisson_error() /
                    Splines<dim>(degree, fine).poisson_error()) /
           std::log(1. * fine / coarse);
  }

  TEST(FE_BSpline, SolvesPoissonWithBoundaryDataAtOrderDegreePlusOne)
  {
    for (unsigned int degree = 1; degree <= 5; ++degree)
      {
        EXPECT_NEAR(poisson_order<1>(degree, 8, 16), degree + 1, 0.15) << degree;
        EXPECT_NEAR(poisson_order<2>(degree, 8, 12), degree + 1, 0.2) << degree;
      }
    for (unsigned int degree = 1; degree <= 3; ++degree)
      EXPECT_NEAR(poisson_order<3>(degree, 4, 6), degree + 1, 0.25) << degree;
  }

  TEST(FE_BSpline, HasOneFreeUnknownForEachSpline)
  {
    for (unsigned int degree = 1; degree <= 5; ++degree)
      for (const unsigned int cells : {1, 2, 3})
        {
          const Splines<3> space(degree, cells);
          const unsigned int n = Utilities::fixed_power<3>(cells + degree);
          EXPECT_EQ(space.fe.n_splines(), n);
          EXPECT_EQ(space.dof_handler.n_dofs() - space.constraints.n_constraints(), n);
          EXPECT_FALSE(space.constraints.is_constrained(n - 1));
        }
  }

  TEST(FE_BSpline, CubicsHaveContinuousSecondDerivatives)
  {
    Splines<2> space(3, 5);
    space.constraints.close();
    for (unsigned int i = 0; i < space.solution.size(); ++i)
      space.solution[i] = std::sin(1. * i * i);
    space.constraints.distribute(space.solution);

    FEFaceValues<2> side(space.fe, QMidpoint<1>(), update_hessians);
    const auto hessian = [&](const auto &cell, const unsigned int face) {
      std::vector<Tensor<2, 2>> values(1);
      side.reinit(cell, face);
      side.get_function_hessians(space.solution, values);
      return values[0];
    };
    for (const auto &cell : space.dof_handler.active_cell_iterators())
      for (const unsigned int face : {1, 3})
        if (!cell->at_boundary(face))
          {
            EXPECT_GT(hessian(cell, face).norm(), 0.1);
            EXPECT_LT((hessian(cell, face) - hessian(cell->neighbor(face), face - 1)).norm(),
                      1e-10);
          }
  }

  TEST(FE_BSpline, WorksWithTheProjectionsOfVectorToolsAndWithDataOut)
  {
    Splines<2> space(3, 4);
    const ScalarFunctionFromFunctionObject<2> cubic(
      [](const Point<2> &p) { return std::pow(p[0], 3) * (1. + std::pow(p[1], 3)); });
    VectorTools::project_boundary_values(space.dof_handler, {{1, &cubic}, {3, &cubic}},
                                         QGauss<1>(4), space.constraints);
    space.constraints.close();
    VectorTools::project(space.dof_handler, space.constraints, space.quadrature, cubic,
                         space.solution);
    EXPECT_LT(space.error(cubic), 1e-8);

    struct : DataOut<2>
    {
      using DataOut<2>::get_patches;
    } out;
    out.add_data_vector(space.dof_handler, space.solution, "u");
    out.build_patches(1);
    for (const auto &patch : out.get_patches())
      for (unsigned int v = 0; v < 4; ++v)
        EXPECT_NEAR(patch.data(0, v), cubic.value(patch.vertices[v]), 1e-6);
  }

  TEST(FE_BSpline, RefusesWhatWouldBeWrong)
  {
    Splines<2> space(2, 2);
    EXPECT_THROW(FE_BSpline<2>(11, space.triangulation), std::logic_error);
    EXPECT_THROW(space.fe.convert_generalized_support_point_values_to_dof_values(
                   {}, *std::make_unique<std::vector<double>>()),
                 std::logic_error);
    space.triangulation.begin_active()->set_refine_flag();
    space.triangulation.execute_coarsening_and_refinement();
    EXPECT_THROW(space.fe.distribute_dofs(space.dof_handler, space.constraints), std::logic_error);
    EXPECT_THROW(FE_BSpline<2>(2, space.triangulation), std::logic_error);
  }
} // namespace
