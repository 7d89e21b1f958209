#pragma once

#include "atom_table.h"

// Whether a formula is discontinuous. A quantity may pass through any value, both in space and in
// time. A kink is no jump, nor is a choice whose branches meet.
namespace hereditas::model
{
  /** `material` counts as a jump, and so does one in the integrand of a point atom. */
  bool
  jumps_in_space(AtomTable &table, const Expression &formula);

  bool
  jumps_in_time(AtomTable &table, const Expression &formula);
} // namespace hereditas::model
