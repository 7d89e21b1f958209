#pragma once

#include <hereditas/algebra/linear_solver.h>
#include <hereditas/algebra/subspace.h>

namespace hereditas
{
  /**
   * Corrects the predictions of time steps. The solutions of successive steps lie close to a space
   * of few dimensions, in which a Galerkin solve costs next to nothing for any step size. The full
   * solver is called only when the true residual shows that the space no longer serves, and its
   * answer extends the space. It also checks the estimate of the error every few steps. Where that
   * happens most of the time, recycling rests.
   */
  class RecyclingSolver
  {
  public:
    explicit RecyclingSolver(LinearSolver full_solver);

    /** As LinearSolver::solve(), for a @p correction that will be added to @p guess. */
    bool
    solve(const MatrixSum &matrix,
          const Vector &residual,
          const Accuracy &accuracy,
          const Vector &guess,
          Vector &correction);

    /** The solves that did not need the full solver. */
    std::uint64_t
    n_recycled() const
    {
      return recycled;
    }

    void
    serialize(Archive &archive, const std::vector<const SparseMatrix *> &all);

    LinearSolver full;

  private:
    /** Returns the coordinates of the corrected guess. */
    Subspace::Coordinates
    galerkin_solve(const MatrixSum &matrix, double tolerance, Vector &correction);

    /** Renews the scaling if the matrix has changed much. The gain must then be found again. */
    bool
    rescale(const MatrixSum &matrix);

    double
    scaled_norm(const Vector &residual);

    void
    compress(double tolerance);
    void
    keep_score(double failures);

    Subspace subspace;

    /** The latest solutions, the newest last. */
    std::vector<Subspace::Coordinates> solutions;

    /** The residual is divided by the diagonal of the matrix with these weights and revisions. */
    Vector inverse_diagonal;
    std::vector<double> weights;
    std::vector<std::uint64_t> revisions;

    /** The ratio of error to that scaled residual, as the full solver has lately found it. */
    double gain = 0.;

    /** How many estimates in a row may go unchecked, and how many have. */
    std::uint32_t trust = 0;
    std::uint32_t unchecked = 0;

    /** Failures beyond those that the successes have paid for. */
    double debt = 0.;

    std::uint64_t rest_left = 0;
    std::uint64_t next_rest = 50;
    std::uint64_t recycled = 0;

    Vector load, free_guess, remaining, error;
  };
} // namespace hereditas
