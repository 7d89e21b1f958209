#pragma once

#include <hereditas/space/element.h>

#include <deal.II/fe/fe.h>

namespace hereditas
{
  /** A FiniteElement with the choices that the solver makes about it. */
  template <int dim>
  struct ChosenElement
  {
    /** Throws InputError for a shape parameter out of range. `auto` counts as polynomials. */
    ChosenElement(const Problem &problem, bool simplices);

    std::shared_ptr<const dealii::FiniteElement<dim>> fe;

    /** Whether smooth data is interpolated at the support points, and not projected. */
    bool interpolates = true;

    /** See Element::gauss_points(). */
    unsigned int gauss_points;

    /** For splines, the cells of the box. */
    Grid::BoxIndex spline_cells{};
  };

  /** For each function of a cell in the order of Grid::cell_dofs, its number in @p fe. */
  template <int dim>
  std::vector<unsigned int>
  grid_order(const dealii::FiniteElement<dim> &fe);

  template <int dim>
  std::shared_ptr<const Element>
  make_element_tables(ChosenElement<dim> chosen);
} // namespace hereditas
