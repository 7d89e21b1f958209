#include <hereditas/algebra/linear_solver.h>
#include <hereditas/base/mpi.h>
#include <hereditas/base/timing.h>

#include <cmath>

#include "checked_solve.h"
#include "search_direction.h"

namespace hereditas
{
  namespace
  {
    /** Loads below this, as late in a decay, are scaled up, or their squares would underflow. */
    constexpr double tiny_load = 0x1p-300;

    bool
    is_zero(const OwnedVector &vector)
    {
      const bool here =
        std::all_of(vector.begin(), vector.end(), [](const double entry) { return entry == 0.; });
      return mpi::min(here ? 1. : 0.) == 1.;
    }

    std::string
    describe(const Outcome outcome)
    {
      if (outcome == Outcome::singular)
        return "the linear system is singular to working precision: a reaction cancels the time "
               "derivative at this step size, or the cells are too thin, or the contrast in the "
               "diffusion is too high";
      return "multigrid does not converge on the linear system, which is too large to be "
             "factorised unasked; use shorter steps, or Solver/Method = direct";
    }
  } // namespace

  LinearSolver::LinearSolver(std::shared_ptr<const Pattern> shared_pattern,
                             std::vector<int> fixed,
                             const SolverKind kind,
                             const unsigned int degree)
    : pattern(std::move(shared_pattern))
    , preconditioner(
        std::make_unique<LaggedPreconditioner>(pattern, std::move(fixed), kind, degree))
  {
  }

  LinearSolver::LinearSolver(LinearSolver &&) noexcept = default;
  LinearSolver::~LinearSolver() = default;

  bool
  LinearSolver::solve(const MatrixSum &matrix,
                      const OwnedVector &right_hand_side,
                      const Accuracy &accuracy,
                      OwnedVector &solution)
  {
    const Stopwatch stopwatch(Activity::linear_solves);
    if (matrix.entries().empty())
      {
        cause = describe(Outcome::singular);
        return false;
      }
    LinearSystem system(matrix, preconditioner->fixed(), right_hand_side);
    if (system.load_norm() < tiny_load && !is_zero(system.load()))
      {
        OwnedVector scaled = system.load();
        scale(scaled, 1. / tiny_load);
        const bool solved =
          solve(matrix, scaled, {accuracy.absolute / tiny_load, accuracy.relative}, solution);
        scale(solution, tiny_load);
        return solved;
      }

    ++preconditioner->counts().solves;
    // That is no fault of the matrix, and the caller knows better where it comes from.
    if (!std::isfinite(system.load_norm()))
      {
        solution.assign(right_hand_side.size(), NAN);
        return true;
      }
    const Outcome outcome = checked_solve(system, accuracy, *preconditioner, solution);
    if (outcome != Outcome::solved)
      cause = describe(outcome);
    return outcome == Outcome::solved;
  }

  bool
  LinearSolver::approximate(const MatrixSum &matrix,
                            const OwnedVector &right_hand_side,
                            const double reduction,
                            OwnedVector &direction)
  {
    const Stopwatch stopwatch(Activity::linear_solves);
    LinearSystem system(matrix, preconditioner->fixed(), right_hand_side);
    ++preconditioner->counts().solves;
    const Outcome outcome = search_direction(system, reduction, *preconditioner, direction);
    if (outcome != Outcome::solved)
      cause = describe(outcome);
    return outcome == Outcome::solved;
  }

  bool
  LinearSolver::change_is_costly() const
  {
    return preconditioner->kind() != SolverKind::banded;
  }

  std::vector<int>
  LinearSolver::owned_fixed() const
  {
    return layout().owned_among(preconditioner->fixed());
  }

  std::string
  LinearSolver::name() const
  {
    const Statistics counts = statistics();
    return counts.setups == 0 && counts.solves > 0 ? "conjugate gradients with diagonal scaling" :
                                                     preconditioner->name();
  }

  LinearSolver::Statistics
  LinearSolver::statistics() const
  {
    return preconditioner->counts();
  }

  void
  LinearSolver::serialize(Archive &archive, const std::vector<const SparseMatrix *> &all)
  {
    preconditioner->serialize(archive, all);
  }
} // namespace hereditas
