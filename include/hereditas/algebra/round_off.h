#pragma once

#include <hereditas/algebra/linear_solver.h>

namespace hereditas
{
  /**
   * The relative error that round-off in the entries of the @p stiffness may cause in the solution
   * of mass u' + stiffness u = f within the @p duration, whatever the steps and the solver. Each
   * entry that is too large by round-off acts as a small reaction. The result may be far too high
   * where it is @p negligible, which saves a solve.
   */
  double
  round_off_error(const MatrixSum &mass,
                  const MatrixSum &stiffness,
                  double duration,
                  double negligible,
                  LinearSolver solver);
} // namespace hereditas
