#pragma once

#include <hereditas/input/problem.h>

namespace hereditas
{
  /**
   * The warnings() of a @p problem, and the ways in which its mesh file may not mean what its
   * author thinks, one sentence each. A file that read_gmsh() refuses adds none.
   */
  std::vector<std::string>
  input_warnings(const Problem &problem);
} // namespace hereditas
