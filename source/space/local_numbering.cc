#include "local_numbering.h"

#include <hereditas/base/mpi.h>

#include <algorithm>
#include <cassert>
#include <tuple>
#include <utility>

namespace hereditas
{
  std::vector<int>
  number_row_by_row(const Grid &grid, const unsigned int degree, const unsigned int shift)
  {
    std::vector<int> indices;
    indices.reserve(grid.box_indices.size() * grid.dofs_per_cell);
    for (const Grid::BoxIndex &cell : grid.box_indices)
      for (unsigned int i = 0; i < grid.dofs_per_cell; ++i)
        {
          int index = 0, stride = 1;
          for (unsigned int d = 0, digits = i; d < grid.dimension; ++d, digits /= degree + 1)
            {
              index += stride * (cell[d] * shift + digits % (degree + 1));
              stride *= (grid.box_knots[d].size() - 2) * shift + degree + 1;
            }
          indices.push_back(index);
        }
    return indices;
  }

  std::vector<int>
  owned_splines(const Grid &grid, const unsigned int degree)
  {
    std::vector<int> owned;
    for (std::size_t k = 0; k < grid.cell_dofs.size(); ++k)
      {
        bool starts_here = true;
        for (unsigned int d = 0, digits = k % grid.dofs_per_cell; d < grid.dimension;
             ++d, digits /= degree + 1)
          starts_here = starts_here && (grid.box_indices[k / grid.dofs_per_cell][d] == 0 ||
                                        digits % (degree + 1) == degree);
        if (starts_here)
          owned.push_back(grid.cell_dofs[k]);
      }
    return owned;
  }

  void
  localize(const std::vector<int> &owned, const std::vector<int> &places, Grid &grid)
  {
    assert(places.size() == grid.cell_dofs.size() && "each entry has a place");
    constexpr int unseen_ghost = -2, unseen_owned = -1;
    const auto n_global = static_cast<std::size_t>(mpi::sum(static_cast<double>(owned.size())));
    std::vector<int> local(n_global, unseen_ghost);
    for (const int index : owned)
      local[index] = unseen_owned;
    std::vector<std::tuple<bool, int, int>> touched;
    for (std::size_t k = 0; k < places.size(); ++k)
      if (const int index = grid.cell_dofs[k]; local[index] < 0)
        touched.emplace_back(std::exchange(local[index], 0) == unseen_ghost, places[k], index);
    std::sort(touched.begin(), touched.end());

    std::vector<int> global(touched.size());
    for (std::size_t i = 0; i < touched.size(); ++i)
      local[global[i] = std::get<2>(touched[i])] = static_cast<int>(i);
    for (int &index : grid.cell_dofs)
      index = local[index];
    grid.layout = std::make_shared<Layout>(std::move(global), owned.size());
  }

} // namespace hereditas
