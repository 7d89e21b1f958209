#pragma once

#include <hereditas/basis/bezier.h>

#include "shape_snapshots.h"

namespace hereditas::shape
{
  /** What snapshots look like across single cells, along the lattice lines of one direction. */
  class Profiles
  {
  public:
    /** The direction is cut into @p n_cells, each a union of the lattice's. */
    Profiles(const Snapshots &snapshots, unsigned int direction, unsigned int n_cells);

    /**
     * The error of the best approximation of all profiles by the @p basis that keeps their end
     * values, as continuous elements nearly must.
     */
    double
    misfit(const BezierBasis &basis) const;

    /** Misfits below this are rounding errors. */
    double
    noise() const;

    /** The shape parameter with the least misfit. */
    double
    best_parameter(BezierKind kind, unsigned int degree) const;

  private:
    void
    absorb(OwnedVector &profile);

    GaussRule<double> rule;

    /**
     * The rows of R in the QR factorisation of the matrix whose rows are the profiles. They have
     * the same misfit, and however large the mesh, there are no more than a profile has points.
     */
    std::vector<OwnedVector> rows;
  };
} // namespace hereditas::shape
