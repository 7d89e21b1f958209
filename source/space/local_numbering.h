#pragma once

#include <hereditas/space/grid.h>

namespace hereditas
{
  /**
   * The unknowns of each cell of a box, numbered row by row through the whole box. The first
   * unknown of a cell lies @p shift after that of its neighbour.
   */
  std::vector<int>
  number_row_by_row(const Grid &grid, unsigned int degree, unsigned int shift);

  /** The splines in the grid's cell_dofs whose first cell in the box is one of this rank's. */
  std::vector<int>
  owned_splines(const Grid &grid, unsigned int degree);

  /**
   * Turns the global indices in the grid's cell_dofs into local ones: first the @p owned ones, then
   * the ghosts, each in the order of their @p places, of which there is one for each of the
   * cell_dofs. Checkpoints depend on this order.
   */
  void
  localize(const std::vector<int> &owned, const std::vector<int> &places, Grid &grid);
} // namespace hereditas
