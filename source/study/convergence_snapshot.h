#pragma once

#include <hereditas/space/norms.h>

namespace hereditas
{
  /** A solution that outlives its space, to be compared with later ones. Every rank has it all. */
  class Snapshot
  {
  public:
    /** All ranks call this, and distance(), together. */
    Snapshot(const Space &space, const OwnedVector &solution);

    /**
     * The norms of the difference from a @p solution on the same mesh or on that mesh refined once,
     * with any element and any partition.
     */
    Norms::Errors
    distance(const Space &space, const OwnedVector &solution) const;

  private:
    std::shared_ptr<const Element> element;

    // These run over the cells of all ranks.
    std::vector<Element::Kind> kinds;
    std::vector<Point> half_lattices;
    std::vector<double> coefficients;
  };
} // namespace hereditas
