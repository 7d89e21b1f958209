#pragma once

#include <hereditas/space/discretization.h>

namespace hereditas
{
  /**
   * For each of the @p parts, its faces as indices into the grid's boundary_faces.
   * Throws InputError for a part that has no face on any rank.
   */
  std::vector<std::vector<unsigned int>>
  assign_boundary_faces(const std::vector<BoundaryPart> &parts,
                        const Discretization &discretization);
} // namespace hereditas
