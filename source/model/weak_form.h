#pragma once

#include "exact_values.h"
#include "row.h"

namespace hereditas::model
{
  /**
   * Fills the terms of the @p row's model from its residual. The `reading` of a linear term is
   * for now the variable of its atom without directions.
   */
  void
  sort_terms(AtomTable &table, Row &row, ExactValues &exact);
} // namespace hereditas::model
