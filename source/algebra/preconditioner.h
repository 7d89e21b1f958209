#pragma once

#include <hereditas/algebra/sparse_matrix.h>

#include <string>

namespace hereditas
{
  /** An exact or approximate inverse of a matrix, which also serves for matrices near it. */
  class Preconditioner
  {
  public:
    virtual ~Preconditioner() = default;

    /** Every @p matrix has the pattern of the first. False if it is singular. */
    virtual bool
    set_up(const SparseMatrix &matrix) = 0;

    virtual void
    apply(const OwnedVector &right_hand_side, OwnedVector &solution) = 0;

    /** What set_up() costs, in calls of apply(). A count, not a timing, so that runs repeat
     * exactly. */
    virtual double
    setup_cost() const = 0;

    virtual std::string
    name() const = 0;

    /** Whether the latest set-up has shown, at no cost, that the matrix is far from singular. */
    virtual bool
    is_clearly_regular() const
    {
      return false;
    }

    /** Lets later set-ups round to single precision where that is faster.  */
    virtual void
    allow_rounding(bool /*allowed*/)
    {
    }
  };

  std::unique_ptr<Preconditioner>
  make_banded_solver();

  /** UMFPACK. */
  std::unique_ptr<Preconditioner>
  make_lu_solver();

  /** Cholesky where the matrix is symmetric and positive definite, and otherwise UMFPACK. */
  std::unique_ptr<Preconditioner>
  make_sparse_direct_solver();

  /** Gives every rank the whole of a small distributed matrix, for a @p serial solver. */
  std::unique_ptr<Preconditioner>
  make_replicated_solver(std::unique_ptr<Preconditioner> serial);

  /** A cycle that needs more iterations than this has stalled. */
  constexpr unsigned int iteration_limit = 400;

  /**
   * Trilinos ML. Elements of a high @p degree get a stronger smoother. A @p robust cycle has a
   * stronger one still, and takes about twice as long.
   */
  std::unique_ptr<Preconditioner>
  make_multigrid(unsigned int degree, bool robust);
} // namespace hereditas
