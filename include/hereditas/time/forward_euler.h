#pragma once

#include <hereditas/time/system.h>

namespace hereditas
{
  /**
   * The longest step with which forward Euler is stable for every lag: it keeps the eigenvalues of
   * M^-1 (L_0 +- sum |L_k|) in the scheme's disc. The nonlinear terms count by their
   * @p jacobian. Memory terms are left out.
   */
  double
  forward_euler_limit(const Space &space,
                      const System &system,
                      double end_time,
                      const std::optional<SparseMatrix> &jacobian = std::nullopt);
} // namespace hereditas
