#pragma once

#include <hereditas/expression/expression.h>

namespace hereditas
{
  /** A value of one variable at which a formula changes branch. */
  struct Switch
  {
    double position;

    /** False if the formula is known to stay continuous there, as at the kink of abs or min. */
    bool may_jump;
  };

  /** find_switches() gives no more than this many: the first ones. Go on from the last. */
  constexpr std::size_t max_switches = 10000;

  /**
   * The sorted values of @p variable in (@p from, @p to] at which a comparison, abs, sign, min,
   * max, floor or the like switches, as far as its condition uses that variable alone.
   */
  std::vector<Switch>
  find_switches(const Expression &formula, Variable variable, double from, double to);
} // namespace hereditas
