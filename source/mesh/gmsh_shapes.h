#pragma once

#include <vector>

namespace hereditas::gmsh
{
  /** A first-order element type. The tables number its vertices as Gmsh does. */
  struct Shape
  {
    using Vertices = std::vector<unsigned int>;

    int gmsh_type;
    const char *plural;
    unsigned int dimension;
    bool simplex;

    /** The vertices in deal.II's order. */
    Vertices order;

    /** An order that reverses the orientation. */
    Vertices mirrored;

    /** A vertex, then the neighbours whose edges make a right-handed frame there. */
    std::vector<Vertices> corners;

    /** Counterclockwise as seen from outside. */
    std::vector<Vertices> faces;
  };

  /** Null if Hereditas cannot use the type. */
  inline const Shape *
  find_shape(const int gmsh_type)
  {
    // clang-format off
    static const std::vector<Shape> shapes{
      {15, "points", 0, false, {0}, {0}, {}, {}},
      {1, "lines", 1, false, {0, 1}, {1, 0}, {{0, 1}}, {{0}, {1}}},
      {2, "triangles", 2, true, {0, 1, 2}, {0, 2, 1}, {{0, 1, 2}}, {{0, 1}, {1, 2}, {2, 0}}},
      {3, "quadrilaterals", 2, false, {0, 1, 3, 2}, {0, 3, 2, 1},
       {{0, 1, 3}, {1, 2, 0}, {2, 3, 1}, {3, 0, 2}},
       {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
      {4, "tetrahedra", 3, true, {0, 1, 2, 3}, {0, 2, 1, 3}, {{0, 1, 2, 3}},
       {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {0, 3, 2}}},
      {5, "hexahedra", 3, false, {0, 1, 3, 2, 4, 5, 7, 6}, {0, 3, 2, 1, 4, 7, 6, 5},
       {{0, 1, 3, 4}, {1, 2, 0, 5}, {2, 3, 1, 6}, {3, 0, 2, 7},
        {4, 7, 5, 0}, {5, 4, 6, 1}, {6, 5, 7, 2}, {7, 6, 4, 3}},
       {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}}};
    // clang-format on

    for (const Shape &shape : shapes)
      if (shape.gmsh_type == gmsh_type)
        return &shape;
    return nullptr;
  }
} // namespace hereditas::gmsh
