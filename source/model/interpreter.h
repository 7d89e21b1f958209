#pragma once

#include "space_operators.h"

// Both functions throw InputError, with a mark at the mistake.
namespace hereditas::model
{
  struct Sides
  {
    Scalar left, right;

    /** The '='. */
    Place place;

    /** Whether the text holds a derivative in space, be it one that comes to nothing. */
    bool is_differentiated = false;
  };

  Sides
  interpret_equation(AtomTable &table, const WrittenFormula &equation);

  Expression
  interpret_boundary_formula(AtomTable &table, const WrittenFormula &formula);
} // namespace hereditas::model
