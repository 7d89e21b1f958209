#pragma once

#include <hereditas/time/system.h>

namespace hereditas
{
  /**
   * The longest step with which forward Euler is stable for every lag: it keeps the eigenvalues of
   * M^-1 (L_0 +- sum |L_k|) in the scheme's disc. A nonlinear source counts as linearised at the
   * @p state. Memory terms are left out.
   */
  double
  forward_euler_limit(const Problem &problem,
                      const Space &space,
                      const System &system,
                      const Vector *state = nullptr);
} // namespace hereditas
