#pragma once

#include "row.h"

namespace hereditas::model
{
  /**
   * Throws InputError unless the @p rows without a time derivative of their own field can be solved
   * for those fields, once the others are known.
   */
  void
  require_determined(const AtomTable &table, const std::vector<Row> &rows);

  /** Throws InputError if such a row's field, with its conditions, is known up to a constant only.
   */
  void
  require_levels(const AtomTable &table, const std::vector<Row> &rows);
} // namespace hereditas::model
