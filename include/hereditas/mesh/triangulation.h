#pragma once

#include <hereditas/input/problem.h>

#include <deal.II/grid/tria.h>

namespace hereditas
{
  /** The mesh of a problem. This rank's cells are those whose subdomain is its rank. */
  template <int dim>
  struct Mesh
  {
    Mesh(const Problem &problem, bool allow_blocks);

    bool
    owns(const typename dealii::Triangulation<dim>::active_cell_iterator &cell) const;

    std::unique_ptr<dealii::Triangulation<dim>> triangulation;

    /** Whether p4est holds it. Otherwise every rank has all cells. */
    bool distributed = false;

    /** For a box: each cell of the triangulation is a block of so many cells a side. */
    unsigned int block_width = 1;

    /** For a mesh file: a face can have several physical tags, so its boundary id is an index into
     * this list. */
    std::vector<std::vector<unsigned int>> face_tags;
  };
} // namespace hereditas
