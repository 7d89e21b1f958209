#include <hereditas/space/fe_bezier.h>

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>
#include <deal.II/numerics/vector_tools_project.h>

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace
{
  using namespace dealii;
  using hereditas::BezierKind;
  using hereditas::FE_Bezier;

  template <int dim>
  double
  l2_error(const DoFHandler<dim> &dofs, const Vector<double> &solution, const Function<dim> &exact)
  {
    Vector<double> cell_errors(dofs.get_triangulation().n_active_cells());
    VectorTools::integrate_difference(dofs, solution, exact, cell_errors,
                                      QGauss<dim>(dofs.get_fe().degree + 4), VectorTools::L2_norm);
    return cell_errors.l2_norm();
  }

  /** The error in exp(x) cos(y), which is harmonic, on n x n cells of the unit square. */
  double
  laplace_error(const BezierKind kind, const unsigned int degree, const unsigned int n)
  {
    const ScalarFunctionFromFunctionObject<2> exact(
      [](const Point<2> &p) { return std::exp(p[0]) * std::cos(p[1]); });
    const double parameter = kind == BezierKind::polynomial ? 0. : 2. / n;
    const FE_Bezier<2> fe(kind, degree, {{parameter, parameter}});
    Triangulation<2> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, n);
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(fe);

    AffineConstraints<double> constraints;
    const std::map<types::boundary_id, const Function<2> *> boundary{{0, &exact}};
    VectorTools::project_boundary_values(dofs, boundary, QGauss<1>(degree + 4), constraints);
    constraints.close();

    FullMatrix<double> matrix(dofs.n_dofs());
    Vector<double> load(dofs.n_dofs());
    FEValues<2> values(fe, QGauss<2>(degree + 3), update_gradients | update_JxW_values);
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
    for (const auto &cell : dofs.active_cell_iterators())
      {
        values.reinit(cell);
        FullMatrix<double> local(indices.size());
        for (const unsigned int q : values.quadrature_point_indices())
          for (const unsigned int i : values.dof_indices())
            for (const unsigned int j : values.dof_indices())
              local(i, j) += values.shape_grad(i, q) * values.shape_grad(j, q) * values.JxW(q);
        cell->get_dof_indices(indices);
        constraints.distribute_local_to_global(local, Vector<double>(indices.size()), indices,
                                               matrix, load);
      }

    Vector<double> solution(dofs.n_dofs());
    matrix.gauss_jordan();
    matrix.vmult(solution, load);
    constraints.distribute(solution);
    return l2_error(dofs, solution, exact);
  }

  /** The largest jump across a face of a random function that obeys the hanging-node constraints.
   */
  template <int dim>
  double
  largest_jump(const Triangulation<dim> &mesh, const FE_Bezier<dim> &fe)
  {
    DoFHandler<dim> dofs(mesh);
    dofs.distribute_dofs(fe);
    AffineConstraints<double> constraints;
    DoFTools::make_hanging_node_constraints(dofs, constraints);
    constraints.close();

    std::mt19937 random(1);
    Vector<double> coefficients(dofs.n_dofs());
    for (double &coefficient : coefficients)
      coefficient = std::uniform_real_distribution(-1., 1.)(random);
    constraints.distribute(coefficients);

    const MappingQ1<dim> mapping;
    const auto value = [&](const auto &cell, const Point<dim> &point) {
      Vector<double> local(fe.n_dofs_per_cell());
      cell->get_dof_values(coefficients, local);
      const Point<dim> unit_point = mapping.transform_real_to_unit_cell(cell, point);
      double sum = 0;
      for (unsigned int i = 0; i < local.size(); ++i)
        sum += local[i] * fe.shape_value(i, unit_point);
      return sum;
    };

    double jump = 0;
    FEFaceValues<dim> face(fe, QGauss<dim - 1>(2), update_quadrature_points);
    for (const auto &cell : dofs.active_cell_iterators())
      for (const unsigned int f : cell->face_indices())
        if (!cell->at_boundary(f) && cell->neighbor(f)->is_active())
          {
            face.reinit(cell, f);
            for (const Point<dim> &point : face.get_quadrature_points())
              jump = std::max(jump, std::abs(value(cell, point) - value(cell->neighbor(f), point)));
          }
    return jump;
  }

  /** Two cubes whose common face is turned over or rotated, in one of eight ways. */
  void
  make_twisted_mesh(Triangulation<3> &mesh, const unsigned int twist)
  {
    GridGenerator::non_standard_orientation_mesh(mesh, (twist & 1) != 0, (twist & 2) != 0,
                                                 (twist & 4) != 0, false);
  }

  template <int dim>
  void
  refine_first_cell(Triangulation<dim> &mesh)
  {
    mesh.begin_active()->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
  }

  /** Projects the product of sinh((d + 1) x_d + 1) over the directions d, which is in the space. */
  template <int dim>
  double
  projection_error()
  {
    const ScalarFunctionFromFunctionObject<dim> exact([](const Point<dim> &p) {
      double product = 1;
      for (unsigned int d = 0; d < dim; ++d)
        product *= std::sinh((d + 1) * p[d] + 1);
      return product;
    });
    std::array<double, dim> parameters{};
    for (unsigned int d = 0; d < dim; ++d)
      parameters[d] = (d + 1) * 0.25;

    Triangulation<dim> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, 2, 0., 0.5);
    DoFHandler<dim> dofs(mesh);
    dofs.distribute_dofs(FE_Bezier<dim>(BezierKind::hyperbolic, 2, parameters));
    AffineConstraints<double> none;
    none.close();
    Vector<double> solution(dofs.n_dofs());
    VectorTools::project(dofs, none, QGauss<dim>(5), exact, solution);
    return l2_error(dofs, solution, exact);
  }

  TEST(BezierElement, ConvergesAtOrderDegreePlusOne)
  {
    for (const auto kind : {BezierKind::polynomial, BezierKind::circular, BezierKind::hyperbolic})
      for (const unsigned int degree : {2, 3, 4})
        EXPECT_NEAR(std::log2(laplace_error(kind, degree, 2) / laplace_error(kind, degree, 4)),
                    degree + 1, 0.2);
  }

  TEST(BezierElement, ProjectionReproducesFunctionsOfTheSpace)
  {
    EXPECT_LT(projection_error<1>(), 1e-9);
    EXPECT_LT(projection_error<2>(), 1e-9);
    EXPECT_LT(projection_error<3>(), 1e-9);
  }

  TEST(BezierElement, DerivativesMatchTheClosedForm)
  {
    // The function of vertex 3 is f(x) g(y), with f = (1 - cos x) / (1 - cos 1) and g alike.
    const FE_Bezier<2> fe(BezierKind::circular, 2, {{1., 2.}});
    const Point<2> point(0.3, 0.8);
    const auto factor = [](const double alpha, const double s, const int order) {
      return ((order == 0 ? 1 : 0) -
              std::pow(alpha, order) * std::cos(alpha * s + order * M_PI_2)) /
             (1 - std::cos(alpha));
    };
    const auto exact = [&](const int x_order, const int y_order) {
      return factor(1, point[0], x_order) * factor(2, point[1], y_order);
    };

    Triangulation<2> mesh;
    GridGenerator::hyper_cube(mesh);
    FEValues<2> values(fe, Quadrature<2>(point),
                       update_values | update_gradients | update_hessians);
    values.reinit(mesh.begin_active());
    EXPECT_NEAR(values.shape_value(3, 0), exact(0, 0), 1e-14);
    EXPECT_NEAR(values.shape_grad(3, 0)[1], exact(0, 1), 1e-14);
    EXPECT_NEAR(values.shape_hessian(3, 0)[0][0], exact(2, 0), 1e-14);
    EXPECT_NEAR(fe.shape_grad(3, point)[0], exact(1, 0), 1e-14);
    EXPECT_NEAR(fe.shape_grad_grad(3, point)[0][1], exact(1, 1), 1e-14);
    EXPECT_NEAR(fe.shape_3rd_derivative(3, point)[1][0][1], exact(1, 2), 1e-13);
    EXPECT_NEAR(fe.shape_4th_derivative(3, point)[1][1][0][1], exact(1, 3), 1e-13);
  }

  TEST(BezierElement, IsContinuousAcrossTwistedFaces)
  {
    for (unsigned int twist = 0; twist < 8; ++twist)
      {
        Triangulation<3> mesh;
        make_twisted_mesh(mesh, twist);
        EXPECT_LT(largest_jump(mesh, FE_Bezier<3>(BezierKind::polynomial, 3)), 1e-12) << twist;
        EXPECT_LT(largest_jump(mesh, FE_Bezier<3>(BezierKind::circular, 4, {{2., 2., 2.}})), 1e-12)
          << twist;
      }
  }

  TEST(BezierElement, BernsteinIsContinuousAtHangingNodes)
  {
    Triangulation<2> square;
    GridGenerator::subdivided_hyper_cube(square, 2);
    refine_first_cell(square);
    for (const unsigned int degree : {1, 2, 3, 12})
      EXPECT_LT(largest_jump(square, FE_Bezier<2>(BezierKind::polynomial, degree)), 1e-12);

    for (unsigned int twist = 0; twist < 8; ++twist)
      {
        Triangulation<3> mesh;
        make_twisted_mesh(mesh, twist);
        refine_first_cell(mesh);
        EXPECT_LT(largest_jump(mesh, FE_Bezier<3>(BezierKind::polynomial, 3)), 1e-12) << twist;
      }
  }

  TEST(BezierElement, RefusesWhatItCannotDo)
  {
    Triangulation<2> mesh;
    GridGenerator::subdivided_hyper_cube(mesh, 2);
    refine_first_cell(mesh);
    const FE_Bezier<2> fe(BezierKind::hyperbolic, 2, {{1., 1.}});
    EXPECT_THROW(largest_jump(mesh, fe), std::logic_error);
    EXPECT_THROW(fe.get_prolongation_matrix(0), std::logic_error);
    EXPECT_THROW(fe.compare_for_domination(FE_Bezier<2>(BezierKind::polynomial, 2)),
                 std::logic_error);
    EXPECT_THROW(FE_Bezier<3>(BezierKind::polynomial, 0), std::invalid_argument);
    EXPECT_THROW(FE_Bezier<1>(BezierKind::circular, 2, {{4.}}), std::invalid_argument);
  }

  TEST(BezierElement, CloneKeepsNameAndParameters)
  {
    EXPECT_EQ(FE_Bezier<2>(BezierKind::circular, 3, {{0.5, 1.25}}).clone()->get_name(),
              "FE_Bezier<2>(circular,3,0.5,1.25)");
    EXPECT_EQ(FE_Bezier<3>(BezierKind::polynomial, 20).clone()->n_dofs_per_cell(), 21U * 21 * 21);
  }
} // namespace
