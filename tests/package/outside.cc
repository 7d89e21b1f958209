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

#include "pins.h"

/** The members that FE_Bezier had in release 1.0; release_1_0.cc pins the other headers. */
template <int dim>
void
pin_fe_bezier()
{
  using FE = hereditas::FE_Bezier<dim>;
  using Other = const dealii::FiniteElement<dim> &;
  using Matrix = dealii::FullMatrix<double>;
  using Transfer = const Matrix &(unsigned, const dealii::RefinementCase<dim> &) const;
  using Identities = std::vector<std::pair<unsigned, unsigned>>;
  static_assert(std::is_convertible_v<FE *, dealii::FE_Q_Base<dim> *>);
  static_assert(std::is_constructible_v<FE, hereditas::BezierKind, unsigned>);
  static_assert(
    std::is_constructible_v<FE, hereditas::BezierKind, unsigned, std::array<double, dim>>);
  const FE element(hereditas::BezierKind::polynomial, 1);
  pin<FE, std::string() const>(&FE::get_name);
  pin<FE, std::unique_ptr<dealii::FiniteElement<dim>>() const>(&FE::clone);
  pin<FE, dealii::FiniteElementDomination::Domination(Other, unsigned) const>(
    &FE::compare_for_domination);
  pin<FE, void(Other, Matrix &, unsigned) const>(&FE::get_face_interpolation_matrix);
  pin<FE, void(Other, unsigned, Matrix &, unsigned) const>(&FE::get_subface_interpolation_matrix);
  pin<FE, void(Other, Matrix &) const>(&FE::get_interpolation_matrix);
  pin<FE, Transfer>(&FE::get_prolongation_matrix);
  pin<FE, Transfer>(&FE::get_restriction_matrix);
  pin<FE, Identities(Other) const>(&FE::hp_line_dof_identities);
  pin<FE, Identities(Other, unsigned) const>(&FE::hp_quad_dof_identities);
}

int
main()
{
  pin_fe_bezier<1>();
  pin_fe_bezier<2>();
  pin_fe_bezier<3>();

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
