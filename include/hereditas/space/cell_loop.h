#pragma once

#include <hereditas/space/mapping.h>

#include <functional>

namespace hereditas
{
  /**
   * What dealii::FEValues is for one cell, for as many cells of one kind as fill the cache:
   * formulas are then evaluated on long arrays and shape functions applied by matrix products.
   * Arrays over the points have the entry c * n_points + q for point q of the batch's cell c.
   */
  class CellBatch
  {
  public:
    CellBatch(const Grid &grid,
              const Quadrature &quadrature,
              const Mapping &mapping,
              const ShapeTable &shapes,
              const std::vector<unsigned int> &functions);

    void
    reinit(const unsigned int *first_cell, std::size_t count);

    std::size_t
    size() const
    {
      return n_cells * n_points;
    }

    const int *
    dofs(const std::size_t c) const
    {
      return &indices[c * shapes.n_functions];
    }

    /** The quadrature weights in real space. */
    const std::vector<double> &
    weights() const
    {
      return real_weights;
    }

    const Matrix3 &
    inverse_jacobian(const std::size_t point) const
    {
      return inverses[grid.is_box ? 0 : point];
    }

    /** See Mapping::curvature(). */
    Point
    curvature(std::size_t point, const Matrix3 &metric) const;

    const std::vector<double> &
    coordinates(unsigned int direction);

    /** Evaluates @p formula, with the time and other values in @p arguments. NaN passes through. */
    void
    sample(const Expression &formula, const Arguments &arguments, std::vector<double> &values);

    /** As sample(), but throws FormulaError where a value is not finite. */
    void
    evaluate(const Expression &formula, const Arguments &arguments, std::vector<double> &values);

    /** Applies a @p table of `shapes` to the coefficients in the ghosted vector @p local. */
    void
    interpolate(const std::vector<double> &table, const double *local, std::vector<double> &values);

    /** The transpose of interpolate(): adds to @p local. */
    void
    distribute(const std::vector<double> &table, const std::vector<double> &values, double *local);

    const Grid &grid;
    const ShapeTable &shapes;
    const std::size_t n_points;
    std::size_t n_cells = 0;

  private:
    void
    map_weights(std::size_t n_mapped);
    Arguments
    locate(const Expression &formula, Arguments arguments);

    const Quadrature &quadrature;
    const Mapping &mapping;
    const std::vector<unsigned int> &functions;
    const unsigned int *cells = nullptr;

    /** Points into the grid if the cells are consecutive, and else to `gathered`. */
    const int *indices = nullptr;
    std::vector<int> gathered;

    std::vector<double> real_weights;
    std::vector<Matrix3> inverses;
    std::array<std::vector<double>, 3> normals;

    /** Filled when first asked for. */
    std::array<std::vector<double>, 3> positions;
    std::vector<double> materials;

    std::vector<double> coefficients;
  };

  /** Visits cells, or faces on the boundary, in batches. */
  class CellLoop
  {
  public:
    /** The points to visit on a face, or in the cell. */
    using Rule = std::function<Quadrature(std::optional<unsigned int> face)>;

    /** Over all cells. */
    CellLoop(const Grid &grid, const Element &element, const Rule &rule);

    /** Over some of the grid's boundary_faces, with the functions that do not vanish there. */
    CellLoop(const Grid &grid,
             const Element &element,
             const Rule &rule,
             const std::vector<unsigned int> &faces);

    /**
     * Calls @p work for each batch, with derivatives tabulated up to @p order. All ranks call this
     * together, and an error on one is thrown on all.
     */
    void
    run(unsigned int order, const std::function<void(CellBatch &)> &work) const;

    const Grid &grid;

  private:
    /** Cells with the same points and shape functions. */
    struct Group
    {
      Element::Kind kind;
      std::shared_ptr<const Quadrature> quadrature;
      std::shared_ptr<const Mapping> mapping;
      std::vector<unsigned int> functions;
      std::vector<unsigned int> cells;
      mutable ShapeTable shapes;
      mutable int tabulated_order = -1;
    };

    void
    add_groups(const std::vector<unsigned int> &cells,
               std::optional<unsigned int> face,
               const Rule &rule);

    const Element &element;
    std::vector<Group> groups;
    double table_entries = 0.;
  };
} // namespace hereditas
