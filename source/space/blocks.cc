#include "blocks.h"

#include <algorithm>

#include "lattice.h"

namespace hereditas
{
  namespace
  {
    struct Cell
    {
      Grid::BoxIndex place;
      unsigned int block;
    };

    std::vector<Cell>
    cells_row_by_row(const unsigned int width, const Grid &blocks)
    {
      const std::vector<Grid::BoxIndex> offsets = cube_lattice(blocks.dimension, width - 1);
      std::vector<Cell> cells;
      cells.reserve(blocks.box_indices.size() * offsets.size());
      for (unsigned int block = 0; block < blocks.box_indices.size(); ++block)
        for (const auto &[i, j, k] : offsets)
          {
            const Grid::BoxIndex &corner = blocks.box_indices[block];
            cells.push_back({{corner[0] + i, corner[1] + j, corner[2] + k}, block});
          }
      std::sort(cells.begin(), cells.end(), [](const Cell &a, const Cell &b) {
        return comes_first_row_by_row(a.place, b.place);
      });
      return cells;
    }
  } // namespace

  void
  cut_blocks(const unsigned int width, const unsigned int degree, Grid &grid)
  {
    const std::vector<Cell> cells = cells_row_by_row(width, grid);
    const std::vector<Grid::BoxIndex> nodes = cube_lattice(grid.dimension, degree);
    const unsigned int side = width * degree + 1;
    const auto index_in_block = [side](const Grid::BoxIndex &place) {
      return place[0] + side * (place[1] + side * place[2]);
    };

    std::vector<int> dofs;
    dofs.reserve(grid.cell_dofs.empty() ? 0 : cells.size() * nodes.size());
    grid.box_indices.clear();
    for (const auto &[place, block] : cells)
      {
        for (unsigned int face = 0; face < 2 * grid.dimension; ++face)
          if (place[face / 2] == (face % 2 == 0 ? 0 : grid.box_knots[face / 2].size() - 2))
            grid.boundary_faces.push_back(
              {static_cast<unsigned int>(grid.box_indices.size()), face, {face}});
        grid.box_indices.push_back(place);

        const std::size_t first =
          std::size_t{block} * grid.dofs_per_cell +
          std::size_t{degree} *
            index_in_block({place[0] % width, place[1] % width, place[2] % width});
        for (std::size_t i = 0; !grid.cell_dofs.empty() && i < nodes.size(); ++i)
          dofs.push_back(grid.cell_dofs[first + index_in_block(nodes[i])]);
      }
    grid.cell_dofs = std::move(dofs);
    grid.dofs_per_cell = nodes.size();
  }
} // namespace hereditas
