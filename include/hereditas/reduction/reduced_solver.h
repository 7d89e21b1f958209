#pragma once

#include <hereditas/algebra/linear_solver.h>
#include <hereditas/reduction/projected_system.h>

namespace hereditas
{
  /**
   * Solves the equations of time steps, and decides in which Subspace the past is stored.
   *
   * The solutions of successive steps often lie close to a space of few dimensions. A step is then
   * solved in that space, and the full solver is called only to extend it when the residual grows.
   * Where that happens too often, as for a front that crosses the mesh, the past returns to the
   * whole space for a while.
   */
  class ReducedSolver
  {
  public:
    /** The @p constant_loads never change their entries. */
    ReducedSolver(LinearSolver full_solver, std::vector<const OwnedVector *> constant_loads);

    ReducedSolver(const ReducedSolver &) = delete;
    ReducedSolver &
    operator=(const ReducedSolver &) = delete;

    /** To be asked before each step, which may then make at most `max_solves` solves. */
    bool
    needs_review(const Accuracy &accuracy) const;

    static constexpr unsigned int max_solves = 12;

    /** May change the subspace, and with it all @p stored vectors, well within the @p relative
     * error. */
    void
    review(const std::vector<OwnedVector *> &stored, double relative);

    /**
     * As LinearSolver::solve(), for the right-hand side loads + products. The @p loads are whole
     * vectors; the factors in the @p products and the @p solution are stored ones. The first part
     * of the @p matrix is the mass.
     */
    bool
    solve(const MatrixSum &matrix,
          const Combination &loads,
          const ProductSum &products,
          const Accuracy &accuracy,
          OwnedVector &solution);

    const std::string &
    failure() const
    {
      return full.failure();
    }

    /** That right-hand side as a whole vector, valid until the next call or solve. */
    const OwnedVector &
    evaluate(Combination loads, const ProductSum &products);

    /** The solves that did not need the full solver. */
    std::uint64_t
    n_reduced() const
    {
      return reduced_solves;
    }

    void
    serialize(Archive &archive, const std::vector<const SparseMatrix *> &all);

    LinearSolver full;
    Subspace subspace;

  private:
    bool
    solve_reduced(const MatrixSum &matrix,
                  const Combination &loads,
                  const ProductSum &products,
                  const Accuracy &accuracy,
                  OwnedVector &solution);

    /** Adds a @p defect to the drift, and returns the estimated error over the @p tolerance. */
    double
    excess(const OwnedVector &defect, double tolerance);

    /** Gives up the reduced basis for a number of solves. */
    void
    pause();

    ProjectedSystem projected;

    /** The ratio of the error to its bound, as the latest extensions have shown it. */
    double error_ratio = 1.;

    /** The sum of the defects since the last extension, each over its tolerance. */
    OwnedVector drift;

    /** The recent extensions beyond the number at which a reduced basis still saves time. */
    double surplus_extensions = 0.;

    /** The size at which the basis is next truncated. */
    std::uint64_t size_limit = 0;

    /** The solves until the next try at a reduction, and the pause if that fails too. */
    std::uint64_t pause_left = 0;
    std::uint64_t next_pause = 50;

    std::uint64_t reduced_solves = 0;

    ProductSum expanded;
    OwnedVector applied, residual, error;
  };
} // namespace hereditas
