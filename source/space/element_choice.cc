#include <hereditas/base/deal_ii_points.h>
#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/space/fe_bezier.h>
#include <hereditas/space/fe_bspline.h>

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>

#include "element_tables.h"

namespace hereditas
{
  namespace
  {
    double
    shape_parameter(const Problem &problem, const unsigned int direction)
    {
      const ElementSettings &element = problem.element;
      if (element.shape_parameter.empty() || bezier_kind(element.family) == BezierKind::polynomial)
        return 0.;
      const double h = problem.mesh.cell_width(direction);
      double value = 0.;
      element.shape_parameter.at(direction).evaluate(Arguments().set(variables::h, h), 1, &value);
      const double largest = largest_shape_parameter(bezier_kind(element.family), element.degree);
      if (!(value >= 0. && value <= largest * (1. + 1e-14)))
        throw InputError(problem.origin("Element/Shape parameter"),
                         "is " + rounded_text(value) + " for h = " + rounded_text(h) + ", but " +
                           name(element.family) + " of degree " + std::to_string(element.degree) +
                           " needs a value from 0 to " + rounded_text(largest));
      return std::min(value, largest);
    }

    /**
     * Each degree and direction doubles the round-off in Bezier coefficients, and C-Bezier
     * functions also become dependent towards the end of their parameter's range.
     */
    bool
    control_points_lose_digits(const Problem &problem, const double largest_parameter)
    {
      const ElementSettings &element = problem.element;
      return (element.family == Family::c_bezier && largest_parameter > 2.) ||
             ((element.degree - 1) * problem.dimension > 4 &&
              element.family != Family::dual_bernstein);
    }
  } // namespace

  BezierKind
  bezier_kind(const Family family)
  {
    return family == Family::c_bezier ? BezierKind::circular :
           family == Family::h_bezier ? BezierKind::hyperbolic :
                                        BezierKind::polynomial;
  }

  template <int dim>
  ChosenElement<dim>::ChosenElement(const Problem &problem, const bool simplices)
    : gauss_points(problem.element.degree + 1)
  {
    const unsigned int degree = problem.element.degree;
    const Family family = problem.element.family;
    if (simplices)
      {
        fe = std::make_shared<dealii::FE_SimplexP<dim>>(degree);
        return;
      }
    if (family == Family::b_spline)
      {
        typename FE_BSpline<dim>::CellIndex cells{};
        for (unsigned int d = 0; d < dim; ++d)
          spline_cells[d] = cells[d] = problem.mesh.refined_cells(d);
        fe = std::make_shared<FE_BSpline<dim>>(degree, cells,
                                               to_deal_ii<dim>(problem.mesh.lower_corner),
                                               to_deal_ii<dim>(problem.mesh.upper_corner));
        interpolates = degree == 1;
        return;
      }

    const BezierKind kind = bezier_kind(family);
    std::array<double, dim> parameters{};
    for (unsigned int d = 0; d < dim; ++d)
      {
        parameters[d] = shape_parameter(problem, d);
        gauss_points =
          std::max(gauss_points, BezierBasis(kind, degree, parameters[d]).quadrature_points());
      }
    const double largest = *std::max_element(parameters.begin(), parameters.end());

    // In their polynomial limit C- and H-Bezier elements treat the data as Lagrange's does, so that
    // the results are the same.
    interpolates = family == Family::lagrange || degree == 1 ||
                   (kind != BezierKind::polynomial && largest == 0.);
    const bool nodal = interpolates || control_points_lose_digits(problem, largest);
    if (nodal && largest == 0.)
      fe = std::make_shared<dealii::FE_Q<dim>>(degree);
    else
      fe = std::make_shared<FE_Bezier<dim>>(kind, degree, parameters,
                                            nodal ? BezierForm::nodal : BezierForm::control_points);
  }

  template struct ChosenElement<1>;
  template struct ChosenElement<2>;
  template struct ChosenElement<3>;
} // namespace hereditas
