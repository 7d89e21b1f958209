#include <hereditas/space/mapping.h>

#include <cmath>

namespace hereditas
{
  Mapping::Mapping(const Grid &grid,
                   const Element &vertex_element,
                   std::vector<Point> reference_points)
    : grid(grid)
    , points(std::move(reference_points))
  {
    if (!grid.is_box)
      vertex_shapes = vertex_element.tabulate({}, vertex_element.functions({}), points, 2);
  }

  Point
  Mapping::combine_vertices(const std::size_t cell,
                            const std::vector<double> &table,
                            const std::size_t q) const
  {
    const std::size_t n = vertex_shapes.n_functions;
    const Point *vertices = &grid.cell_vertices[cell * n];
    // Relative to the first vertex, a flat side stays exactly flat.
    Point sum{};
    for (std::size_t v = 1; v < n; ++v)
      for (unsigned int d = 0; d < 3; ++d)
        sum[d] += table[q * n + v] * (vertices[v][d] - vertices[0][d]);
    return sum;
  }

  void
  Mapping::coordinates(const std::size_t cell, const unsigned int direction, double *result) const
  {
    if (grid.is_box)
      {
        const double *knots = &grid.box_knots[direction][grid.box_indices[cell][direction]];
        for (std::size_t q = 0; q < points.size(); ++q)
          result[q] = (1. - points[q][direction]) * knots[0] + points[q][direction] * knots[1];
        return;
      }
    const double origin = grid.cell_vertices[cell * vertex_shapes.n_functions][direction];
    for (std::size_t q = 0; q < points.size(); ++q)
      result[q] = origin + combine_vertices(cell, vertex_shapes.values, q)[direction];
  }

  Mapping::Derivative
  Mapping::derivative(const std::size_t cell, const std::size_t q) const
  {
    Matrix3 tangents{{{1., 0., 0.}, {0., 1., 0.}, {0., 0., 1.}}};
    for (unsigned int a = 0; a < grid.dimension; ++a)
      if (const std::vector<double> &knots = grid.box_knots[a]; grid.is_box)
        tangents[a][a] = (knots.back() - knots.front()) / static_cast<double>(knots.size() - 1);
      else
        tangents[a] = combine_vertices(cell, vertex_shapes.gradients[a], q);

    Matrix3 inverse{cross(tangents[1], tangents[2]), cross(tangents[2], tangents[0]),
                    cross(tangents[0], tangents[1])};
    const double determinant = dot(tangents[0], inverse[0]), reciprocal = 1. / determinant;
    for (Point &row : inverse)
      for (double &entry : row)
        entry *= reciprocal;
    return {inverse, std::abs(determinant)};
  }

  Point
  Mapping::curvature(const std::size_t cell, const std::size_t q, const Matrix3 &metric) const
  {
    Point sum{};
    // A multilinear map has mixed second derivatives only.
    for (unsigned int a = 0; !grid.is_box && a < grid.dimension; ++a)
      for (unsigned int b = a + 1; b < grid.dimension; ++b)
        {
          const Point second = combine_vertices(cell, vertex_shapes.hessians[a][b], q);
          for (unsigned int d = 0; d < 3; ++d)
            sum[d] += 2. * metric[a][b] * second[d];
        }
    return sum;
  }
} // namespace hereditas
