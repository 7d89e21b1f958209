#include "search_direction.h"

#include <hereditas/base/mpi.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    // All costs are in applications of the preconditioner.

    /** A useless direction, with the passes over the basis that it causes. */
    constexpr double useless_direction_cost = 3.;

    /** A direction from the preconditioner, with its share of later set-ups. */
    constexpr double usual_direction_cost = 4.;
    constexpr double first_setup_cost = 30.;

    /** An iteration with diagonal scaling, with and without stencils. */
    constexpr double stencil_iteration_cost = 0.15;
    constexpr double row_iteration_cost = 0.5;

    /** Gives up once these iterations have cost as much as the set-up that they put off. */
    bool
    by_diagonal_scaling(const LinearSystem &system,
                        const double reduction,
                        LaggedPreconditioner &preconditioner,
                        OwnedVector &direction)
    {
      OwnedVector inverse = system.matrix().diagonal();
      for (double &entry : inverse)
        entry = entry != 0. ? 1. / entry : 0.;
      unsigned int n_iterations = 0;
      const LinearMap divide = [&](const OwnedVector &residual, OwnedVector &error) {
        ++n_iterations;
        multiply_entries(residual, inverse, error);
      };
      divide(system.load(), direction);
      const double cost_each =
        mpi::max(system.matrix().entries().back().item->stencils() ? stencil_iteration_cost :
                                                                     row_iteration_cost);
      const double affordable = usual_direction_cost + first_setup_cost - preconditioner.waste();
      const KrylovMethod krylov{system.layout(),
                                system.product(),
                                divide,
                                {reduction * system.layout().norm(direction), 0.},
                                static_cast<unsigned int>(std::max(0., affordable) / cost_each),
                                {}};
      const bool converged = krylov.conjugate_gradients(system.load(), direction);
      preconditioner.counts().applications += n_iterations;
      preconditioner.note_waste(n_iterations * cost_each - usual_direction_cost);
      return converged;
    }
  } // namespace

  Outcome
  search_direction(LinearSystem &system,
                   const double reduction,
                   LaggedPreconditioner &preconditioner,
                   OwnedVector &direction)
  {
    const MatrixSum &matrix = system.matrix();
    // A set-up takes as long as hundreds of these iterations, and short steps need few.
    if (preconditioner.counts().setups == 0 && matrix.symmetric() &&
        by_diagonal_scaling(system, reduction, preconditioner, direction))
      return Outcome::solved;
    if (preconditioner.kind() == SolverKind::multigrid)
      return trusting_solve(system, {0., reduction}, preconditioner, direction);

    // Exact solves with any weights span a rational Krylov space, in which all residuals point one
    // way, so that one direction mends many steps. Iterating or rounding would spoil that.
    const MatrixSnapshot &snapshot = preconditioner.snapshot();
    preconditioner.note_waste(useless_direction_cost *
                              std::pow(snapshot.change_of(matrix).mismatch, 2));
    const bool usable = snapshot.exists() && !preconditioner.is_rounded() &&
                        !preconditioner.is_worn_out() &&
                        snapshot.shrinkage(matrix) > least_shrinkage;
    if (!usable && !preconditioner.set_up(matrix, false))
      return Outcome::singular;
    preconditioner.apply(system.load(), direction);
    return Outcome::solved;
  }
} // namespace hereditas
