#pragma once

#include "../expression/parser.h"
#include "atom_table.h"

namespace hereditas::model
{
  /** The steps of an equation, or of a formula on the boundary. Throws InputError. */
  std::vector<symbolic::Step>
  parse(AtomTable &table, const WrittenFormula &formula, bool is_equation);
} // namespace hereditas::model
