#pragma once

#include <hereditas/algebra/krylov.h>
#include <hereditas/algebra/solver_kind.h>
#include <hereditas/algebra/sparse_matrix.h>
#include <hereditas/base/archive.h>

#include <string>

namespace hereditas
{
  class LaggedPreconditioner;

  /**
   * Solves a sequence of systems whose matrices change little from one to the next.
   *
   * It tries the factorisation or multigrid hierarchy of an earlier matrix, then a new one, and
   * then other methods, until a solution passes a check of its residual.
   */
  class LinearSolver
  {
  public:
    struct Statistics
    {
      std::uint64_t solves = 0;
      std::uint64_t setups = 0;
      std::uint64_t applications = 0;
    };

    /** Solutions are zero at the sorted local indices in @p fixed, whose equations are ignored. */
    LinearSolver(std::shared_ptr<const Pattern> pattern,
                 std::vector<int> fixed,
                 SolverKind kind,
                 unsigned int degree);
    LinearSolver(LinearSolver &&) noexcept;
    ~LinearSolver();

    /** If this returns false, failure() says why. */
    bool
    solve(const MatrixSum &matrix,
          const OwnedVector &right_hand_side,
          const Accuracy &accuracy,
          OwnedVector &solution);

    /**
     * As solve(), but gives only a direction along which a Galerkin method can improve on its
     * solution. It is meant to shrink the residual by the factor @p reduction, and the caller must
     * check that it does.
     */
    bool
    approximate(const MatrixSum &matrix,
                const OwnedVector &right_hand_side,
                double reduction,
                OwnedVector &direction);

    /** The cause of the latest failure, for a message. */
    const std::string &
    failure() const
    {
      return cause;
    }

    /** Whether a new matrix costs many times as much as a new right-hand side. */
    bool
    change_is_costly() const;

    /** The fixed unknowns that this rank owns. */
    std::vector<int>
    owned_fixed() const;

    const Layout &
    layout() const
    {
      return *pattern->layout;
    }

    std::string
    name() const;

    Statistics
    statistics() const;

    /** The matrices may be in use again after loading: @p all lists them in a fixed order. */
    void
    serialize(Archive &archive, const std::vector<const SparseMatrix *> &all);

  private:
    std::shared_ptr<const Pattern> pattern;
    std::unique_ptr<LaggedPreconditioner> preconditioner;
    std::string cause;
  };
} // namespace hereditas
