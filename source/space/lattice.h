#pragma once

#include <array>
#include <vector>

namespace hereditas
{
  /** The points with coordinates 0 to @p n, row by row. */
  template <typename Integer>
  std::vector<std::array<Integer, 3>>
  cube_lattice(const unsigned int dimension, const Integer n)
  {
    std::vector<std::array<Integer, 3>> lattice;
    for (Integer k = 0; k <= (dimension > 2 ? n : 0); ++k)
      for (Integer j = 0; j <= (dimension > 1 ? n : 0); ++j)
        for (Integer i = 0; i <= n; ++i)
          lattice.push_back({i, j, k});
    return lattice;
  }
} // namespace hereditas
