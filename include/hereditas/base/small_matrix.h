#pragma once

#include <hereditas/base/point.h>

namespace hereditas
{
  /** A 3 by 3 matrix, by rows. */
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
} // namespace hereditas
