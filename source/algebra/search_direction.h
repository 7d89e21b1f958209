#pragma once

#include "checked_solve.h"

namespace hereditas
{
  /** The cheapest way to what LinearSolver::approximate() promises. */
  Outcome
  search_direction(LinearSystem &system,
                   double reduction,
                   LaggedPreconditioner &preconditioner,
                   OwnedVector &direction);
} // namespace hereditas
