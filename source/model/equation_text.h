#pragma once

#include "space_operators.h"

// Formulas as a user would write them, with the values of the constants.
namespace hereditas::model
{
  std::string
  vector_text(AtomTable &table, const Components &vector);

  std::string
  scalar_text(AtomTable &table, const Scalar &value);
} // namespace hereditas::model
