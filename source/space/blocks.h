#pragma once

#include <hereditas/space/grid.h>

#include <tuple>

namespace hereditas
{
  inline bool
  comes_first_row_by_row(const Grid::BoxIndex &a, const Grid::BoxIndex &b)
  {
    return std::tie(a[2], a[1], a[0]) < std::tie(b[2], b[1], b[0]);
  }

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
