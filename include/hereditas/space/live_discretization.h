#pragma once

#include <hereditas/space/discretization.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/affine_constraints.h>

namespace dealii::GridTools
{
  template <int dim, int spacedim>
  class Cache;
}

namespace hereditas
{
  template <int dim>
  struct Mesh;

  /** Keeps deal.II's objects for the whole run, and builds the Grid from them. */
  template <int dim>
  class LiveDiscretization : public Discretization
  {
  public:
    LiveDiscretization(const Problem &problem, ShortCuts short_cuts);
    ~LiveDiscretization() override;

    /** With the short cut for a large box, its cells are blocks of the grid's cells. */
    const dealii::Triangulation<dim> &
    get_triangulation() const;

    const dealii::Mapping<dim> &
    get_mapping() const
    {
      return *mapping;
    }

    const dealii::FiniteElement<dim> &
    get_fe() const
    {
      return *fe;
    }

    /**
     * Its indices are the global ones of the grid's layout. Blocks carry the Lagrange element that
     * has all their unknowns, and with the short cut for splines it has no unknowns.
     */
    const dealii::DoFHandler<dim> &
    get_dof_handler() const
    {
      return dof_handler;
    }

    const dealii::AffineConstraints<double> &
    get_constraints() const
    {
      return constraints;
    }

    const Grid &
    grid() const override
    {
      return cached;
    }

    std::shared_ptr<const Element>
    element() const override
    {
      return tables;
    }

    std::unique_ptr<const CellMapper>
    mapper(const ReferencePoints &points) const override;

    std::optional<Location>
    locate(const Point &point) const override;

    std::array<Point, 2>
    bounding_box() const override;

  private:
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;

    void
    copy_box(const MeshSettings &box);
    void
    copy_cells();

    /** These fill the grid's cell_dofs with global indices, and return the owned ones. */
    std::vector<int>
    number_continuous();
    std::vector<int>
    number_splines(ShortCuts short_cuts);

    /** The grid's cell for a point with the given coordinates in a cell of the triangulation. */
    Location
    in_grid(const Cell &cell, Point reference) const;

    const std::unique_ptr<const Mesh<dim>> mesh;
    std::unique_ptr<const dealii::Mapping<dim>> mapping;
    std::shared_ptr<const dealii::FiniteElement<dim>> fe;
    dealii::DoFHandler<dim> dof_handler;
    dealii::AffineConstraints<double> constraints;
    std::unique_ptr<const dealii::GridTools::Cache<dim, dim>> search_cache;

    /** This rank's cells of the triangulation. On a mesh file they are those of the grid. */
    std::vector<Cell> cells;

    std::shared_ptr<const Element> tables;
    Grid cached;

    /** Of every cell of a box. */
    Matrix3 box_inverse_jacobian{};
    double box_determinant = 0.;
  };
} // namespace hereditas
