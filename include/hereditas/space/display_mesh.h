#pragma once

#include <hereditas/space/space.h>

namespace hereditas
{
  /** Evenly spaced points of the reference cell, fine enough to draw the space's functions
   * smoothly. */
  ReferencePoints
  display_lattice(const Space &space);

  /** This rank's cells, cut at the display_lattice() into cells of degree 1 that share their
   * points. */
  class DisplayMesh
  {
  public:
    explicit DisplayMesh(const Space &space);

    std::vector<double>
    values(const OwnedVector &coefficients) const;
    std::vector<double>
    values(const Expression &formula, double time) const;

    std::vector<Point> points;

    /** The points of each cell, in VTK's order. */
    std::vector<int> connectivity;
    const unsigned int vertices_per_cell;
    const unsigned char vtk_cell_type;

  private:
    /** Collects what @p sample computes on each batch. */
    std::vector<double>
    collect(const std::function<void(CellBatch &, std::vector<double> &)> &sample) const;

    CellLoop cells;

    /** The index in `points` of each lattice point, in the order of the loop. */
    std::vector<int> point_indices;
  };
} // namespace hereditas
