#pragma once

#include <hereditas/algebra/linear_solver.h>

namespace hereditas
{
  /**
   * Solves the equations of several fields, whose units may differ by any factor. It measures each
   * field by its own size and balances the equations, so that one norm and one choice of pivots
   * serve all. The scales change seldom, since each change costs a new preconditioner.
   */
  class ScaledSolver
  {
  public:
    /** The @p solver, which must outlive this, is for matrices with the @p pattern. */
    ScaledSolver(LinearSolver &solver, std::shared_ptr<const Pattern> pattern);

    /**
     * As LinearSolver::solve(), with the present size and the accuracy of each field. The solution
     * is zero in the @p held fields, whose equations are ignored.
     */
    bool
    solve(const MatrixSum &matrix,
          const OwnedVector &right_hand_side,
          const std::vector<double> &sizes,
          const std::vector<Accuracy> &accuracies,
          const std::vector<bool> &held,
          OwnedVector &solution);

    /** The same to a @p relative accuracy, for a solution that says nothing of the fields' sizes.
     */
    bool
    solve_as_scaled(const MatrixSum &matrix,
                    const OwnedVector &right_hand_side,
                    double relative,
                    const std::vector<bool> &held,
                    OwnedVector &solution);

    /** The matrix that the LinearSolver sees. */
    const SparseMatrix &
    matrix() const
    {
      return scaled;
    }

    void
    serialize(Archive &archive);

  private:
    /** Moves the scales that are far from the @p sizes, and returns whether there were any. */
    bool
    follow(const std::vector<double> &sizes);

    void
    fill(const MatrixSum &matrix, const std::vector<bool> &held);

    bool
    solve_filled(const OwnedVector &right_hand_side,
                 const Accuracy &,
                 const std::vector<bool> &held,
                 OwnedVector &solution);

    LinearSolver &solver;
    const std::size_t n_fields;
    SparseMatrix scaled;
    std::vector<double> units, row_factors;

    /** All numbers that the entries depend on, and whether they have been computed from these. */
    std::vector<double> signature;
    bool is_filled = false;
  };
} // namespace hereditas
