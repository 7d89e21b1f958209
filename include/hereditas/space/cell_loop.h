#pragma once

#include <hereditas/space/discretization.h>

#include <cassert>
#include <functional>

namespace hereditas
{
  /** What the mapping says of the points of a batch. An array is empty until it is needed. */
  struct BatchGeometry
  {
    std::vector<double> weights;
    std::vector<Matrix3> inverse_jacobians;
    std::array<std::vector<double>, 3> normals;
    std::array<std::vector<double>, 3> positions;
  };

  /**
   * What dealii::FEValues is for one cell, for as many cells of one kind as fill the cache:
   * formulas are then evaluated on long arrays and shape functions applied by matrix products.
   * Arrays over the points have the entry c * n_points + q for point q of the batch's cell c.
   */
  class CellBatch
  {
  public:
    CellBatch(const Grid &grid,
              const ReferencePoints &quadrature,
              const CellMapper &mapper,
              const ShapeTable &shapes,
              const std::vector<unsigned int> &functions);

    /**
     * Prepares derivatives up to @p order. The geometry goes into @p kept if that is given, and
     * what is there from an earlier visit to the same cells is not computed again.
     */
    void
    reinit(const unsigned int *first_cell,
           std::size_t count,
           unsigned int order,
           BatchGeometry *kept);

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

    /** The quadrature weights in real space. There may be more than size(). */
    const std::vector<double> &
    weights() const
    {
      return geometry->weights;
    }

    const Matrix3 &
    inverse_jacobian(const std::size_t point) const
    {
      assert(!geometry->inverse_jacobians.empty() && "the loop runs with derivatives");
      return geometry->inverse_jacobians[grid.is_box ? 0 : point];
    }

    /** See CellMapper::bends(). It needs second derivatives. */
    const std::vector<std::array<Matrix3, 3>> &
    bends() const
    {
      return cell_bends;
    }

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

    /** How many points the loop has visited before this batch. */
    std::size_t first_point = 0;

  private:
    void
    map_weights();
    Arguments
    locate(const Expression &formula, Arguments arguments);

    const ReferencePoints &quadrature;
    const CellMapper &mapper;
    const std::vector<unsigned int> &functions;
    const unsigned int *cells = nullptr;

    /** Points into the grid if the cells are consecutive, and else to `gathered`. */
    const int *indices = nullptr;
    std::vector<int> gathered;

    BatchGeometry own_geometry;
    BatchGeometry *geometry = &own_geometry;
    std::vector<std::array<Matrix3, 3>> cell_bends;

    /** Filled when first asked for. */
    std::vector<double> materials;

    std::vector<double> coefficients;
  };

  /** Visits cells, or faces on the boundary, in batches. */
  class CellLoop
  {
  public:
    /** The points to visit on a face, or in the cell. */
    using Rule = std::function<ReferencePoints(std::optional<unsigned int> face)>;

    /** Over all cells. */
    CellLoop(const Discretization &discretization, const Rule &rule);

    /** Over some of the grid's boundary_faces, with the functions that do not vanish there. */
    CellLoop(const Discretization &discretization,
             const Rule &rule,
             const std::vector<unsigned int> &faces);

    /**
     * Calls @p work for each batch, with derivatives tabulated up to @p order. All ranks call this
     * together, and an error on one is thrown on all.
     */
    void
    run(unsigned int order, const std::function<void(CellBatch &)> &work) const;

    /** The number of points on this rank. */
    std::size_t
    size() const
    {
      return n_points;
    }

    const Grid &grid;

  private:
    /** Cells with the same points and shape functions. */
    struct Group
    {
      Element::Kind kind;
      std::shared_ptr<const ReferencePoints> quadrature;
      std::shared_ptr<const CellMapper> mapper;
      std::vector<unsigned int> functions;
      std::vector<unsigned int> cells;
      mutable ShapeTable shapes;
      mutable int tabulated_order = -1;

      /** One for each batch, if they are kept. */
      mutable std::vector<BatchGeometry> geometries;
    };

    void
    add_groups(const std::vector<unsigned int> &cells,
               std::optional<unsigned int> face,
               const Rule &rule);

    const Discretization &discretization;
    std::vector<Group> groups;
    std::size_t n_points = 0;
    double table_entries = 0.;
  };
} // namespace hereditas
