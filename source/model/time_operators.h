#pragma once

#include "atom_table.h"

// What is linear in a field with a steady coefficient becomes an atom, and the rest a point atom.
// Both functions throw Mistake.
namespace hereditas::model
{
  /** For 0 < @p order <= 2. */
  Expression
  time_derivative(AtomTable &table, const Expression &formula, double order);

  Expression
  remembered(AtomTable &table, const Reading &memory, const Expression &formula);
} // namespace hereditas::model
