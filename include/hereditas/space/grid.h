#pragma once

#include <hereditas/algebra/layout.h>
#include <hereditas/input/problem.h>

namespace hereditas
{
  /**
   * This rank's cells and their free unknowns: a cache of what the Discretization holds. Plain
   * arrays are fast to walk, and keep the dimension out of the types of all later code.
   */
  struct Grid
  {
    using BoxIndex = std::array<unsigned int, 3>;

    struct BoundaryFace
    {
      unsigned int cell;

      /** In deal.II's numbering of the faces of a cell. */
      unsigned int number;

      std::vector<unsigned int> ids;
    };

    std::size_t
    n_cells() const
    {
      return cell_dofs.size() / dofs_per_cell;
    }

    unsigned int
    vertices_per_cell() const
    {
      return simplices ? dimension + 1 : 1U << dimension;
    }

    unsigned int dimension = 1;
    bool simplices = false;

    /** A box is given by the cell boundaries in each direction and each cell's place among them. */
    bool is_box = false;
    std::array<std::vector<double>, 3> box_knots;
    std::vector<BoxIndex> box_indices;

    /** For any other mesh, the physical tag of each cell. */
    std::vector<unsigned int> materials;

    std::vector<BoundaryFace> boundary_faces;

    /** Local indices; in lexicographic order on lines, quadrilaterals and hexahedra. */
    std::vector<int> cell_dofs;
    unsigned int dofs_per_cell = 1;
    std::shared_ptr<const Layout> layout;
  };
} // namespace hereditas
