#pragma once

#include <hereditas/base/point.h>

#include <deal.II/base/point.h>

#include <vector>

namespace hereditas
{
  template <int dim>
  dealii::Point<dim>
  to_deal_ii(const Point &point)
  {
    dealii::Point<dim> result;
    for (unsigned int d = 0; d < dim; ++d)
      result[d] = point[d];
    return result;
  }

  template <int dim>
  Point
  from_deal_ii(const dealii::Tensor<1, dim> &point)
  {
    Point result{};
    for (unsigned int d = 0; d < dim; ++d)
      result[d] = point[d];
    return result;
  }

  template <int dim>
  std::vector<Point>
  from_deal_ii(const std::vector<dealii::Point<dim>> &points)
  {
    std::vector<Point> result;
    result.reserve(points.size());
    for (const dealii::Point<dim> &point : points)
      result.push_back(from_deal_ii(point));
    return result;
  }
} // namespace hereditas
