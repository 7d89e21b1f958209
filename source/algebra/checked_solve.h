#pragma once

#include "lagged_preconditioner.h"
#include "linear_system.h"

namespace hereditas
{
  enum class Outcome
  {
    solved,
    singular,
    no_convergence
  };

  /**
   * Tries the @p preconditioner as it is, then a new set-up, and then its fallbacks, until the
   * @p system accepts the solution.
   */
  Outcome
  checked_solve(LinearSystem &system,
                const Accuracy &accuracy,
                LaggedPreconditioner &preconditioner,
                OwnedVector &solution);

  /** As checked_solve(), but it trusts a multigrid cycle. For callers that measure the residual. */
  Outcome
  trusting_solve(LinearSystem &system,
                 const Accuracy &accuracy,
                 LaggedPreconditioner &preconditioner,
                 OwnedVector &solution);

  /** After a part of the matrix has shrunk this far, iterating costs more than a new set-up. */
  constexpr double least_shrinkage = 0.02;
} // namespace hereditas
