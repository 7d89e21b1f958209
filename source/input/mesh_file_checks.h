#pragma once

#include <hereditas/input/problem.h>

namespace hereditas::input
{
  /**
   * The ways in which the mesh file of @p problem may not mean what its author thinks, one sentence
   * each. None for a box, or for a file that read_gmsh() refuses.
   */
  std::vector<std::string>
  mesh_file_warnings(const Problem &problem);
} // namespace hereditas::input
