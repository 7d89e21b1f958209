#pragma once

#include "shape_snapshots.h"

namespace hereditas::shape
{
  /** A richer solution that stands in for the exact one. */
  struct Pilot
  {
    /** Throws as a run does. */
    explicit Pilot(const Problem &problem);

    /**
     * The problem on which shape parameters are tried. Its mesh is the user's, or a coarser one if
     * the pilot would otherwise cost more than the run.
     */
    Problem trial;

    /** With Lagrange elements of a higher degree, on the trial mesh or a refinement of it. */
    Snapshots snapshots;
  };
} // namespace hereditas::shape
