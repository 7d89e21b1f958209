#pragma once

#include <hereditas/algebra/sparse_matrix.h>
#include <hereditas/base/archive.h>

namespace hereditas
{
  /** A few orthonormal vectors, and matrices projected onto them. */
  class Subspace
  {
  public:
    /** With respect to the basis. */
    using Coordinates = std::vector<double>;

    std::size_t
    size() const
    {
      return basis.size();
    }

    /** The coordinates of the projections of the @p vectors, in one pass over the basis. */
    std::vector<Coordinates>
    project(const std::vector<const Vector *> &vectors) const;

    Combination
    expand(const Coordinates &coordinates) const;

    /** Extends the span by @p vector, unless it is in it already. Returns its coordinates. */
    Coordinates
    append(Vector vector);

    /** Keeps only the span of the orthonormal @p directions, which become the basis. */
    void
    restrict_to(const std::vector<Coordinates> &directions);

    /** Projects those of the matrices that are new or have changed. Returns how many had changed.
     */
    unsigned int
    update(const MatrixSum &matrix);

    /** Solves the projected system of an updated @p matrix in place. False if it is singular. */
    bool
    solve(const MatrixSum &matrix, Coordinates &right_hand_side) const;

    void
    clear();

    /** @p all lists the matrices in a fixed order. */
    void
    serialize(Archive &archive, const std::vector<const SparseMatrix *> &all);

  private:
    struct Projection
    {
      const SparseMatrix *matrix = nullptr;
      std::uint64_t revision = 0;

      /** By rows. There may be fewer than basis vectors, until the next update(). */
      std::vector<std::vector<double>> entries;
    };

    /** Adds row and column @p j to projections that end there, in one pass over the basis. */
    void
    extend(const std::vector<Projection *> &lagging, std::size_t j);

    std::vector<Vector> basis;
    std::vector<Projection> projections;
  };
} // namespace hereditas
