#pragma once

#include <hereditas/algebra/vector.h>
#include <hereditas/basis/gauss.h>
#include <hereditas/input/problem.h>

#include <cstdint>
#include <limits>

namespace hereditas::shape
{
  using Counts = std::array<unsigned int, 3>;

  /** The Gauss-Lobatto points of every cell of a box, in lexicographic order. */
  struct Lattice
  {
    /** The points that fall into one of @p n_parts equal parts of a side, scaled to [0, 1]. */
    GaussRule<double>
    rule(unsigned int direction, unsigned int n_parts) const;

    /** The number of points along a side; 1 for a direction that the box does not have. */
    std::size_t
    extent(const unsigned int direction) const
    {
      return direction < dimension ? std::size_t{cells[direction]} * points_per_cell : 1;
    }

    unsigned int dimension;
    Counts cells;
    unsigned int points_per_cell;
  };

  /**
   * A solution on a lattice at a few times, whole on every rank. Each value is multiplied by the
   * root of its weight in space and time, so that Euclidean norms are root mean squares.
   */
  struct Snapshots
  {
    Lattice lattice;

    /** The last is at the end time, and has the weight one. In each, one field follows another. */
    std::vector<OwnedVector> frames;

    /** If there are several fields, each is divided by its size, so that all count alike. */
    std::vector<double> sizes;

    std::uint64_t n_steps = 0;
  };

  /**
   * Solves the @p problem, whose cells must be unions of those of the @p lattice. Throws as a run
   * does, and RunError if it needs more than @p most_steps. Without @p sizes, those of this
   * solution are taken.
   */
  Snapshots
  take_snapshots(const Problem &problem,
                 const Lattice &lattice,
                 std::uint64_t most_steps = std::numeric_limits<std::uint64_t>::max(),
                 std::vector<double> sizes = {});

  struct Distance
  {
    double overall;
    double at_end;
  };

  /** Between snapshots on the same lattice. */
  Distance
  distance(const Snapshots &a, const Snapshots &b);
} // namespace hereditas::shape
