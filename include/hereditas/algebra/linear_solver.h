#pragma once

#include <hereditas/algebra/krylov.h>
#include <hereditas/algebra/preconditioner.h>
#include <hereditas/base/archive.h>

#include <optional>

namespace hereditas
{
  enum class SolverKind
  {
    banded,
    direct,
    multigrid
  };

  /** The fastest kind of solver for a problem of this shape. */
  SolverKind
  choose_solver(unsigned int dimension, unsigned int degree, std::size_t n_unknowns);

  /**
   * Solves a sequence of systems whose matrices change little from one to the next.
   *
   * A factorisation or multigrid hierarchy is kept as the preconditioner for later matrices, until
   * the iterations lost to its age have cost as much as a new one.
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

    /** False if the matrix is singular or no method converges. */
    bool
    solve(const MatrixSum &matrix,
          const Vector &right_hand_side,
          const Accuracy &accuracy,
          Vector &solution);

    /**
     * As solve(), but gives only a direction along which a Galerkin method can improve on its
     * solution. It is meant to shrink the residual by the factor @p reduction.
     */
    bool
    approximate(const MatrixSum &matrix,
                const Vector &right_hand_side,
                double reduction,
                Vector &direction);

    /** Whether a new matrix costs many times as much as a new right-hand side. */
    bool
    change_is_costly() const
    {
      return kind != SolverKind::banded;
    }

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

    const Statistics &
    statistics() const
    {
      return counts;
    }

    /** The matrices may be in use again after loading: @p all lists them in a fixed order. */
    void
    serialize(Archive &archive, const std::vector<const SparseMatrix *> &all);

  private:
    struct Summand
    {
      double weight;
      const SparseMatrix *matrix;
      std::uint64_t revision;
    };

    /** How the weights of a matrix compare with those at the set-up. */
    struct Change
    {
      /** The middle of their ratios. */
      double factor = 1.;

      /** How far the ratios stray from it, as a share; 1 if the parts are others. */
      double mismatch = 1.;
    };

    Change
    change_of(const MatrixSum &matrix) const;

    /**
     * The smallest factor by which a part of the matrix has changed since the set-up, at most 1.
     * The preconditioned residual may understate the error by as much.
     */
    double
    shrinkage(const MatrixSum &matrix) const;

    void
    zero_fixed(Vector &vector) const;
    void
    create_preconditioner();
    void
    begin(const Vector &right_hand_side);
    bool
    set_up(const MatrixSum &matrix);
    LinearMap
    product_with(const MatrixSum &matrix) const;

    bool
    solve_with_old_setup(const MatrixSum &matrix, const Accuracy &accuracy, Vector &solution);
    bool
    approximate_by_diagonal(const MatrixSum &matrix, double reduction, Vector &direction);
    bool
    iterate(const MatrixSum &matrix,
            const Accuracy &accuracy,
            unsigned int max_iterations,
            Vector &solution);
    bool
    solve_afresh(const MatrixSum &matrix, const Accuracy &accuracy, Vector &solution);
    void
    precondition(const Vector &residual, Vector &error);

    std::shared_ptr<const Pattern> pattern;
    std::vector<int> fixed;
    SolverKind kind;
    unsigned int degree;
    std::unique_ptr<Preconditioner> preconditioner;

    /** Whether the factor may be kept in single precision, and whether it is. */
    bool may_round;
    bool rounded = false;

    /** The matrix behind the preconditioner, and what it was the sum of. */
    std::optional<SparseMatrix> reference;
    Vector reference_diagonal;
    std::vector<Summand> summands;

    /** Applications that a fresh preconditioner would have saved, and those it needs for a solve.
     */
    double wasted = 0.;
    double fresh_applications = 1.;

    Vector load;
    Statistics counts;
  };
} // namespace hereditas
