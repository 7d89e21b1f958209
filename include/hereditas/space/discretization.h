#pragma once

#include <hereditas/base/small_matrix.h>
#include <hereditas/space/element.h>

namespace hereditas
{
  /**
   * Maps fixed points of the reference cell into some of this rank's cells. Results have the entry
   * c * n_points + q for point q of the c-th of the given cells.
   */
  class CellMapper
  {
  public:
    virtual ~CellMapper() = default;

    /** One array for each direction of the problem. */
    virtual void
    positions(const unsigned int *cells,
              std::size_t n_cells,
              std::array<std::vector<double>, 3> &result) const = 0;

    /** Row a of an inverse Jacobian is the gradient of the a-th reference coordinate. */
    virtual void
    jacobians(const unsigned int *cells,
              std::size_t n_cells,
              std::vector<Matrix3> &inverses,
              std::vector<double> &determinants) const = 0;

    /**
     * The tensors b for which a function's second derivative in x_i and x_j is that of an affine
     * cell minus the sum of b[k][i][j] times its derivative in x_k. Empty if all cells are affine.
     */
    virtual void
    bends(const unsigned int *cells,
          std::size_t n_cells,
          std::vector<std::array<Matrix3, 3>> &result) const = 0;
  };

  /**
   * The Triangulation, mapping, FiniteElement, DoFHandler and AffineConstraints of a run, behind an
   * interface without the dimension. LiveDiscretization holds them.
   */
  class Discretization
  {
  public:
    /**
     * A large box may be triangulated by blocks of cells, and a large spline space may number its
     * splines without constraints. Both give the same Grid as the general way, only sooner.
     */
    enum class ShortCuts
    {
      allowed,
      forbidden
    };

    struct Location
    {
      unsigned int cell;
      Point reference;
    };

    /** Throws InputError if the mesh cannot be read or its cells cannot carry the element. */
    static std::unique_ptr<const Discretization>
    create(const Problem &problem, ShortCuts short_cuts = ShortCuts::allowed);

    virtual ~Discretization() = default;

    virtual const Grid &
    grid() const = 0;

    /** It may outlive the discretisation. */
    virtual std::shared_ptr<const Element>
    element() const = 0;

    virtual std::unique_ptr<const CellMapper>
    mapper(const ReferencePoints &points) const = 0;

    /** The first of this rank's cells that holds the @p point. */
    virtual std::optional<Location>
    locate(const Point &point) const = 0;

    /** The lower and the upper corner of the box around the whole mesh. */
    virtual std::array<Point, 2>
    bounding_box() const = 0;
  };
} // namespace hereditas
