#pragma once

#include <hereditas/algebra/linear_solver.h>

#include "matrix_snapshot.h"
#include "preconditioner.h"

namespace hereditas
{
  /**
   * The factorisation or multigrid hierarchy of an earlier matrix. It serves for later ones until
   * the iterations lost to its age have cost as much as a new one. Costs are counted in
   * applications.
   */
  class LaggedPreconditioner
  {
  public:
    LaggedPreconditioner(const std::shared_ptr<const Pattern> &pattern,
                         std::vector<int> fixed,
                         SolverKind kind,
                         unsigned int degree);

    /** @name The method */
    /** @{ */
    SolverKind
    kind() const
    {
      return current_kind;
    }

    std::string
    name() const
    {
      return method->name();
    }

    /** Whether there is a more robust method that fits into memory. */
    bool
    has_fallback() const;

    /** Changes to that method for good. */
    void
    fall_back();

    /** Whether the factor is stored in single precision. */
    bool
    is_rounded() const
    {
      return rounded;
    }

    void
    forbid_rounding()
    {
      may_round = false;
    }
    /** @} */

    /** @name Its use */
    /** @{ */

    /** False if the matrix is singular. A @p rough inverse need only be right to a few digits. */
    bool
    set_up(const MatrixSum &matrix, bool rough);

    void
    apply(const OwnedVector &residual, OwnedVector &error);

    /** The matrix of the latest set-up, if that succeeded. */
    const MatrixSnapshot &
    snapshot() const
    {
      return reference;
    }

    const std::vector<int> &
    fixed() const
    {
      return fixed_unknowns;
    }

    bool
    is_clearly_regular() const
    {
      return method->is_clearly_regular();
    }

    /**
     * The share of an error that the preconditioned residual can be trusted to show, from 1 for a
     * factorisation down to 0 for a useless multigrid cycle. A cycle is tested at the first call.
     */
    double
    reliability();
    /** @} */

    /** @name Its age */
    /** @{ */

    /** Notes what a solve took just after a set-up. */
    void
    note_fresh_cost(double applications);

    /** Notes what a solve with a later matrix took. */
    void
    note_lagged_cost(double applications);

    /** Notes work that a new set-up would have saved, or, if negative, added. */
    void
    note_waste(double applications);

    double
    waste() const
    {
      return wasted;
    }

    bool
    is_worn_out() const;

    /** The iterations after which a new set-up would have been cheaper. */
    unsigned int
    iteration_budget() const;
    /** @} */

    LinearSolver::Statistics &
    counts()
    {
      return statistics;
    }

    void
    serialize(Archive &archive, const std::vector<const SparseMatrix *> &all);

  private:
    void
    create_method();

    double
    measure_reliability();

    std::shared_ptr<const Layout> layout;
    std::vector<int> fixed_unknowns;
    unsigned int degree;

    SolverKind current_kind;
    bool robust_cycle = false;
    std::unique_ptr<Preconditioner> method;
    bool may_round;
    bool rounded = false;

    MatrixSnapshot reference;

    /** Negative until it is measured. */
    double known_reliability = -1.;

    double wasted = 0.;
    double fresh_cost = 1.;
    LinearSolver::Statistics statistics;
  };
} // namespace hereditas
