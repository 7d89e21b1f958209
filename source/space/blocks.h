#pragma once

#include <hereditas/space/grid.h>

namespace hereditas
{
  /**
   * Cuts each cell of a box into @p width cells a side, which it lists row by row.
   *
   * Such a block of cells of one @p degree has the unknowns of a single cell of @p width times that
   * degree. So deal.II can share out and number a box by blocks, in a fraction of the time and
   * memory. The grid's cell_dofs may also be empty.
   */
  void
  cut_blocks(unsigned int width, unsigned int degree, Grid &grid);
} // namespace hereditas
