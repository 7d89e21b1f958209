#pragma once

#include <deal.II/base/function.h>
#include <deal.II/base/scalar_polynomials_base.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe.h>
#include <deal.II/lac/affine_constraints.h>

#include <array>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace hereditas
{
  /**
   * The tensor-product B-splines of degree 1 to 10 on a box of equal cells, with open knot vectors
   * and degree - 1 continuous derivatives. It works with the ordinary FEValues, FEFaceValues,
   * VectorTools and DataOut:
   *
   *     GridGenerator::subdivided_hyper_rectangle(triangulation, {16, 8}, lower, upper);
   *     const FE_BSpline<2> fe(3, triangulation);
   *     DoFHandler<2> dof_handler(triangulation);
   *     AffineConstraints<double> constraints;
   *     fe.distribute_dofs(dof_handler, constraints);
   *     fe.constrain_boundary_values(dof_handler, {{0, &boundary_values}}, constraints);
   *     constraints.close();
   *
   * A spline covers degree + 1 cells in each direction, but a DoFHandler shares an unknown only
   * among cells that touch. So the element has the unknowns of dealii::FE_Q, each of which stands
   * for a piece of one spline, and constraints make the pieces of a spline equal.
   *
   * - Above degree 1 the coefficients are no point values. Use VectorTools::project() and
   *   constrain_boundary_values() in place of interpolation.
   * - The shape functions are defined in real space, so there are none on the unit cell, and the
   *   mapping must be the default one or dealii::MappingCartesian.
   * - An element belongs to one mesh. After refine_global(), make a new one.
   * - Each rank must know all cells, as in dealii::parallel::shared::Triangulation.
   *
   * Refusals throw std::logic_error, in release builds too.
   */
  template <int dim>
  class FE_BSpline : public dealii::FiniteElement<dim>
  {
  public:
    /** A number for each direction: of cells, or the place of one cell among them. */
    using CellIndex = std::array<unsigned int, dim>;

    using BoundaryFunctions = std::map<dealii::types::boundary_id, const dealii::Function<dim> *>;

    /** For the box between two corners, cut into @p n_cells. */
    FE_BSpline(unsigned int degree,
               const CellIndex &n_cells,
               const dealii::Point<dim> &lower_corner,
               const dealii::Point<dim> &upper_corner);

    /** For the active cells of a @p triangulation, which must be such a box. */
    FE_BSpline(unsigned int degree, const dealii::Triangulation<dim> &triangulation);

    /** The dimension of the space: the product of cells + degree over all directions. */
    dealii::types::global_dof_index
    n_splines() const;

    /**
     * Takes the place of DoFHandler::distribute_dofs(), and adds the constraints that join the
     * pieces. On a serial triangulation the free unknowns are 0 to n_splines() - 1, row by row.
     */
    void
    distribute_dofs(dealii::DoFHandler<dim> &dof_handler,
                    dealii::AffineConstraints<double> &constraints) const;

    /**
     * Adds the constraints for Dirichlet data: its L2 projection onto the splines, over all the
     * given parts of the boundary together. The @p constraints are those of distribute_dofs().
     */
    void
    constrain_boundary_values(const dealii::DoFHandler<dim> &dof_handler,
                              const BoundaryFunctions &functions,
                              dealii::AffineConstraints<double> &constraints) const;

    CellIndex
    locate(const typename dealii::Triangulation<dim>::cell_iterator &cell) const;

    /** For each shape function of a @p cell, the number of its spline, counted row by row. */
    std::vector<dealii::types::global_dof_index>
    spline_numbers(const CellIndex &cell) const;

    /** The splines that do not vanish on a @p cell, row by row, as functions on the unit cell. */
    std::unique_ptr<dealii::ScalarPolynomialsBase<dim>>
    splines_on(const CellIndex &cell) const;

    std::string
    get_name() const override;

    std::unique_ptr<dealii::FiniteElement<dim>>
    clone() const override;

    dealii::UpdateFlags
    requires_update_flags(dealii::UpdateFlags flags) const override;

    /** Serves VectorTools::interpolate() for degree 1, and refuses higher degrees. */
    void
    convert_generalized_support_point_values_to_dof_values(
      const std::vector<dealii::Vector<double>> &point_values,
      std::vector<double> &coefficients) const override;

  private:
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;
    using InternalData = typename dealii::FiniteElement<dim>::InternalDataBase;
    using MappingInternals = typename dealii::Mapping<dim>::InternalDataBase;
    using MappedData = dealii::internal::FEValuesImplementation::MappingRelatedData<dim>;
    using ShapeData = dealii::internal::FEValuesImplementation::FiniteElementRelatedData<dim>;

    std::unique_ptr<InternalData>
    get_data(dealii::UpdateFlags flags,
             const dealii::Mapping<dim> &,
             const dealii::Quadrature<dim> &,
             ShapeData &) const override;

    void
    fill_fe_values(const Cell &cell,
                   dealii::CellSimilarity::Similarity,
                   const dealii::Quadrature<dim> &,
                   const dealii::Mapping<dim> &,
                   const MappingInternals &,
                   const MappedData &mapped,
                   const InternalData &data,
                   ShapeData &shapes) const override;

    using dealii::FiniteElement<dim>::fill_fe_face_values;

    void
    fill_fe_face_values(const Cell &cell,
                        unsigned int,
                        const dealii::hp::QCollection<dim - 1> &,
                        const dealii::Mapping<dim> &,
                        const MappingInternals &,
                        const MappedData &mapped,
                        const InternalData &data,
                        ShapeData &shapes) const override;

    void
    fill_fe_subface_values(const Cell &cell,
                           unsigned int,
                           unsigned int,
                           const dealii::Quadrature<dim - 1> &,
                           const dealii::Mapping<dim> &,
                           const MappingInternals &,
                           const MappedData &mapped,
                           const InternalData &data,
                           ShapeData &shapes) const override;

    void
    fill(const Cell &cell,
         const std::vector<dealii::Point<dim>> &points,
         dealii::UpdateFlags flags,
         ShapeData &shapes) const;

    /** For each shape function of a @p cell, which of the cell's splines it is in each direction.
     */
    std::vector<CellIndex>
    factors_on(const CellIndex &cell) const;

    /** For each spline, the unknown of the piece that the others are constrained to. */
    std::vector<dealii::types::global_dof_index>
    free_unknowns(const dealii::DoFHandler<dim> &dof_handler) const;

    CellIndex n_cells;
    dealii::Point<dim> lower_corner;
    dealii::Point<dim> upper_corner;

    /** The place of each shape function among the nodes of dealii::FE_Q. */
    std::vector<CellIndex> nodes;
  };
} // namespace hereditas
