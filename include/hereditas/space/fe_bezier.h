#pragma once

#include <hereditas/basis/bezier.h>

#include <deal.II/fe/fe_q_base.h>

#include <array>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace hereditas
{
  /** Two bases of one space. Control points lose a binary digit for each degree and direction. */
  enum class BezierForm
  {
    control_points,

    /** Each function is 1 at one Gauss-Lobatto point and 0 at the others. */
    nodal
  };

  /**
   * The continuous tensor-product Bernstein, C-Bezier or H-Bezier element; see BezierBasis. Unlike
   * dealii::FE_Bernstein it is accurate at high degree, continuous across rotated faces in 3D and
   * conforming at hanging nodes.
   *
   * - The coefficients are not point values, so there are no support points. Use
   *   VectorTools::project() and project_boundary_values() in place of interpolation.
   * - For order degree + 1, make each shape parameter proportional to the cell's width. Different
   *   parameters in different directions need a mesh whose cells are all oriented alike.
   * - C- and H-Bezier spaces are not nested, so they refuse hanging nodes.
   * - Transfer between cells or elements (SolutionTransfer, multigrid, hp) is refused.
   *
   * Refusals throw std::logic_error, in release builds too.
   */
  template <int dim>
  class FE_Bezier : public dealii::FE_Q_Base<dim>
  {
  public:
    /** Takes one shape parameter for each direction, and throws as BezierBasis does. */
    FE_Bezier(BezierKind kind,
              unsigned int degree,
              const std::array<double, dim> &shape_parameters = {});

    FE_Bezier(BezierKind kind,
              unsigned int degree,
              const std::array<double, dim> &shape_parameters,
              BezierForm form);

    std::string
    get_name() const override;

    std::unique_ptr<dealii::FiniteElement<dim>>
    clone() const override;

    /** @name Hanging nodes */
    /** @{ */
    dealii::FiniteElementDomination::Domination
    compare_for_domination(const dealii::FiniteElement<dim> &other,
                           unsigned int codim = 0) const override;

    void
    get_face_interpolation_matrix(const dealii::FiniteElement<dim> &source,
                                  dealii::FullMatrix<double> &matrix,
                                  unsigned int face_no = 0) const override;

    void
    get_subface_interpolation_matrix(const dealii::FiniteElement<dim> &source,
                                     unsigned int subface,
                                     dealii::FullMatrix<double> &matrix,
                                     unsigned int face_no = 0) const override;
    /** @} */

    /** @name These throw, because the inherited versions would read the missing support points. */
    /** @{ */
    void
    get_interpolation_matrix(const dealii::FiniteElement<dim> &source,
                             dealii::FullMatrix<double> &matrix) const override;

    const dealii::FullMatrix<double> &
    get_prolongation_matrix(unsigned int child,
                            const dealii::RefinementCase<dim> &refinement_case =
                              dealii::RefinementCase<dim>::isotropic_refinement) const override;

    const dealii::FullMatrix<double> &
    get_restriction_matrix(unsigned int child,
                           const dealii::RefinementCase<dim> &refinement_case =
                             dealii::RefinementCase<dim>::isotropic_refinement) const override;

    std::vector<std::pair<unsigned int, unsigned int>>
    hp_line_dof_identities(const dealii::FiniteElement<dim> &other) const override;

    std::vector<std::pair<unsigned int, unsigned int>>
    hp_quad_dof_identities(const dealii::FiniteElement<dim> &other,
                           unsigned int face_no = 0) const override;
    /** @} */

  private:
    void
    require_same_element(const dealii::FiniteElement<dim> &other) const;

    BezierKind kind;
    std::array<double, dim> shape_parameters;
    BezierForm form;
  };
} // namespace hereditas
