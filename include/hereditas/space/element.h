#pragma once

#include <hereditas/basis/bezier.h>
#include <hereditas/space/grid.h>

namespace hereditas
{
  /** Points in the reference cell, or on one of its faces. */
  struct ReferencePoints
  {
    std::vector<Point> points;

    /** Empty if the points are only sampled, and not summed over. */
    std::vector<double> weights;

    /** On a face: the outward normal, whose length is the measure for which the weights stand. */
    Point normal{};
  };

  /** Shape functions at the points of a quadrature: entry q * n_functions + i of each table. */
  struct ShapeTable
  {
    std::size_t n_functions = 0;
    std::vector<double> values;

    /** Derivatives with respect to the reference coordinates. Hessians have first index <= second.
     */
    std::array<std::vector<double>, 3> gradients;
    std::array<std::array<std::vector<double>, 3>, 3> hessians;
  };

  /** The shape functions of a dealii::FiniteElement on the reference cell, as tables. */
  class Element
  {
  public:
    /** Cells of one kind have the same shape functions. Only splines have several kinds. */
    using Kind = Grid::BoxIndex;

    virtual ~Element() = default;

    virtual Kind
    kind_of(const Grid &grid, std::size_t cell) const = 0;

    /** Tabulates the given @p functions with their derivatives up to @p order. */
    virtual ShapeTable
    tabulate(const Kind &kind,
             const std::vector<unsigned int> &functions,
             const std::vector<Point> &points,
             unsigned int order) const = 0;

    /** The functions that do not vanish on the @p face, or all. */
    virtual std::vector<unsigned int>
    functions(std::optional<unsigned int> face) const = 0;

    /** A Gauss rule of @p n points in each direction, on the @p face or the cell. */
    virtual ReferencePoints
    quadrature(unsigned int n, std::optional<unsigned int> face) const = 0;

    /** The points at which the coefficients are the values; empty if they are not values. */
    virtual std::vector<Point>
    nodes() const = 0;

    /** In deal.II's order. */
    virtual std::vector<Point>
    vertices() const = 0;

    /** The Gauss points in each direction that integrate a product of two shape functions. */
    virtual unsigned int
    gauss_points() const = 0;
  };

  /** Families without a shape parameter are polynomial. */
  BezierKind
  bezier_kind(Family family);

} // namespace hereditas
