// A deal.II program that knows Hereditas only as an installed package.
#include <hereditas/basis/dual_bernstein.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/run/solve.h>
#include <hereditas/space/fe_bezier.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/numerics/vector_tools_point_value.h>
#include <deal.II/numerics/vector_tools_project.h>

#include <iostream>

int
main()
{
  // Four C-Bezier cells with the shape parameter h hold sin(x) cos(y) exactly.
  dealii::Triangulation<2> mesh;
  dealii::GridGenerator::subdivided_hyper_cube(mesh, 2);
  dealii::DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(hereditas::FE_Bezier<2>(hereditas::BezierKind::circular, 2, {0.5, 0.5}));

  const dealii::ScalarFunctionFromFunctionObject<2> wave(
    [](const dealii::Point<2> &p) { return std::sin(p[0]) * std::cos(p[1]); });
  dealii::AffineConstraints<double> none;
  none.close();
  dealii::Vector<double> coefficients(dofs.n_dofs());
  dealii::VectorTools::project(dofs, none, dealii::QGauss<2>(8), wave, coefficients);
  const dealii::Point<2> point(0.3, 0.8);
  const double error =
    dealii::VectorTools::point_value(dofs, coefficients, point) - wave.value(point);
  std::cout << "error of the projection: " << error << std::endl;

  hereditas::Log log;
  hereditas::solve(hereditas::parse_problem("set Dimension = 1", {"Equation/Source = 1"}), log);
  return std::abs(error) < 1e-8 && std::filesystem::exists("output/problem/solution.pvd") ? 0 : 1;
}
