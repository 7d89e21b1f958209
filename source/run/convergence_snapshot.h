#pragma once

#include <hereditas/space/norms.h>

namespace hereditas
{
  /** A solution that outlives its space, to be compared with later ones. Every rank has it all. */
  class Snapshot
  {
  public:
    /** All ranks call this, and distance(), together. */
    Snapshot(const Problem &problem, const Space &space, const Vector &solution);

    /**
     * The norms of the difference from a @p solution on the same mesh or on that mesh refined once,
     * with any element and any partition.
     */
    Norms::Errors
    distance(const Space &space, const Vector &solution) const;

  private:
    /** Of this grid, only the geometry of the cells is filled in. */
    Grid grid;
    std::unique_ptr<const Element> element;

    /** Those of each cell, one cell after the other. */
    std::vector<double> coefficients;
  };
} // namespace hereditas
