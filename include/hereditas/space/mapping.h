#pragma once

#include <hereditas/space/element.h>

namespace hereditas
{
  /** A 3 by 3 matrix, by rows. Beyond the problem's dimension a Jacobian is the identity. */
  using Matrix3 = std::array<Point, 3>;

  inline double
  dot(const Point &a, const Point &b)
  {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }

  inline Point
  cross(const Point &a, const Point &b)
  {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }

  inline Point
  multiply(const Matrix3 &matrix, const Point &v)
  {
    return {dot(matrix[0], v), dot(matrix[1], v), dot(matrix[2], v)};
  }

  /** Maps fixed points of the reference cell into the cells of a grid. */
  class Mapping
  {
  public:
    struct Derivative
    {
      /** Row a is the gradient of the a-th reference coordinate. */
      Matrix3 inverse;
      double volume;
    };

    /** @p vertex_element is that of make_vertex_element(). */
    Mapping(const Grid &grid, const Element &vertex_element, std::vector<Point> reference_points);

    /** Writes one coordinate of all points in the @p cell. */
    void
    coordinates(std::size_t cell, unsigned int direction, double *result) const;

    Derivative
    derivative(std::size_t cell, std::size_t q) const;

    /**
     * The vector c for which the Laplacian of a function is sum_ab metric_ab d_a d_b - c . grad,
     * with d_a a derivative in the reference cell. It vanishes on affine cells.
     */
    Point
    curvature(std::size_t cell, std::size_t q, const Matrix3 &metric) const;

  private:
    Point
    combine_vertices(std::size_t cell, const std::vector<double> &table, std::size_t q) const;

    const Grid &grid;
    std::vector<Point> points;
    ShapeTable vertex_shapes;
  };
} // namespace hereditas
