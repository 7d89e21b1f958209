#include <hereditas/time/order_guard.h>

#include <cmath>
#include <utility>

namespace hereditas
{
  namespace
  {
    /** Order 2 damps a wave by a quarter or more in a stretch of this many steps. */
    constexpr unsigned int stretch = 1000;
    constexpr double least_damping = 0.9;

    /** A ripple alone leaves order 2 more than this share of the step. */
    constexpr double shortest_share = 0.05;

    /** Counts stop growing here, so that a change in the solution is noticed in time. */
    constexpr unsigned int longest = 25600;
  } // namespace

  void
  OrderGuard::record(const double step,
                     const unsigned int order,
                     const double allowed,
                     const bool saw_ripple)
  {
    if (spell_left > 0)
      return continue_spell(step, allowed);
    if (n_rippled == 0 || step > 3. * stuck_step || step < stuck_step / 3.)
      {
        n_rippled = 0;
        stuck_step = step;
      }
    if (saw_ripple && order > 2)
      ++n_rippled;
    else if (!saw_ripple && n_rippled > 0)
      --n_rippled;
    if (n_rippled < patience)
      return;
    n_rippled = n_short = 0;
    ripple = 0.;
    ripple_before = INFINITY;
    spell_left = spell_length = std::min(2 * spell_length, longest);
  }

  void
  OrderGuard::continue_spell(const double step, const double allowed)
  {
    if (step >= stuck_step)
      {
        --spell_left;
        return;
      }
    // The control keeps the amplitude, times the cube of the step, in proportion to the error.
    ripple += allowed * std::pow(stuck_step / step, 3);
    const bool ends_stretch = ++n_short % stretch == 0;
    if (step < shortest_share * stuck_step ||
        (ends_stretch && ripple > least_damping * ripple_before))
      {
        // The solution itself needs these steps.
        spell_left = 0;
        spell_length /= 2;
        patience = std::min(4 * patience, longest);
      }
    if (ends_stretch)
      ripple_before = std::exchange(ripple, 0.);
  }

  void
  OrderGuard::serialize(Archive &archive)
  {
    archive(n_rippled, stuck_step, patience, spell_length, spell_left, n_short, ripple,
            ripple_before);
  }
} // namespace hereditas
