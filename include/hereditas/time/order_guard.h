#pragma once

#include <hereditas/base/archive.h>

namespace hereditas
{
  /**
   * BDF of order 3 to 5 amplifies barely damped waves of some frequencies. The error control then
   * holds the step just where the fastest wave neither grows nor fades, and noise of the size of
   * the tolerance lives for ever. This guard notices that, and calls for a spell of order 2, which
   * damps every wave.
   */
  class OrderGuard
  {
  public:
    /**
     * Takes note of an accepted @p step of the given @p order, of the error that it was
     * @p allowed, and of whether it saw a ripple.
     */
    void
    record(double step, unsigned int order, double allowed, bool saw_ripple);

    bool
    allows(const unsigned int order) const
    {
      return order <= 2 || spell_left == 0;
    }

    void
    serialize(Archive &archive);

  private:
    void
    continue_spell(double step, double allowed);

    /** The excess of steps with a ripple over others, and the size of the first of them. */
    unsigned int n_rippled = 0;
    double stuck_step = 0.;

    /** The excess that starts a spell. It grows when a spell has only shortened the steps. */
    unsigned int patience = 500;

    /** In steps longer than the stuck one. Each spell is twice as long as the last. */
    unsigned int spell_length = 200;
    unsigned int spell_left = 0;

    /** The shorter steps of this spell, and the ripple summed over their last two stretches. */
    unsigned int n_short = 0;
    double ripple = 0.;
    double ripple_before = 0.;
  };
} // namespace hereditas
