#pragma once

#include <hereditas/algebra/sparse_matrix.h>
#include <hereditas/base/archive.h>

namespace hereditas
{
  /** A sum of matrices as it was at one time, to tell how a later sum differs from it. */
  class MatrixSnapshot
  {
  public:
    /** How the weights of a later sum compare with those here. */
    struct Change
    {
      /** The middle of their ratios. */
      double factor = 1.;

      /** How far the ratios stray from it, as a share; 1 if the parts are others. */
      double mismatch = 1.;

      /** Whether the later sum is a multiple of this one. */
      bool
      only_scales() const;
    };

    explicit MatrixSnapshot(std::shared_ptr<const Pattern> pattern);

    /** Only a diagonal entry is kept in the rows and columns of the @p fixed unknowns. */
    void
    take(const MatrixSum &sum, const std::vector<int> &fixed);

    void
    forget();

    bool
    exists() const
    {
      return total.has_value();
    }

    const SparseMatrix &
    matrix() const;

    Change
    change_of(const MatrixSum &later) const;

    /**
     * The smallest factor by which a part has changed, at most 1. An inverse of the snapshot may
     * understate errors in systems with the @p later matrix by as much.
     */
    double
    shrinkage(const MatrixSum &later) const;

    /** @p all lists the matrices in a fixed order. The archive holds @p exists elsewhere. */
    void
    serialize(Archive &archive, const std::vector<const SparseMatrix *> &all, bool exists);

  private:
    struct Summand
    {
      double weight;
      const SparseMatrix *matrix;
      std::uint64_t revision;
    };

    std::shared_ptr<const Pattern> pattern;
    std::optional<SparseMatrix> total;
    OwnedVector diagonal;
    std::vector<Summand> summands;
  };

  /** Whether all parts are symmetric and have positive weights. */
  bool
  has_positive_symmetric_parts(const MatrixSum &matrix);
} // namespace hereditas
