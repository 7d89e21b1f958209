#pragma once

#include <hereditas/mesh/gmsh.h>

namespace hereditas
{
  /**
   * Cuts each tetrahedron into eight. deal.II 9.4 always cuts the inner octahedron along the same
   * diagonal, which flattens the cells level by level and costs order; this takes the shortest.
   */
  void
  refine_tetrahedra(MeshDescription &mesh);
} // namespace hereditas
