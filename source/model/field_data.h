#pragma once

#include "atom_table.h"

namespace hereditas::model
{
  /** What is given of a field, with all defaults. */
  struct FieldData
  {
    Expression initial_value;

    /** For a start value that is not known yet, a stand-in with a size and a gradient. */
    Expression history;

    /** Whether the history is only the initial value, held constant. */
    bool history_is_default = false;

    std::optional<Expression> exact_solution;
  };

  /** @p is_solved says that the initial value is only a guess. The field may be a hidden one. */
  FieldData
  field_data(const AtomTable &table, std::size_t field, bool is_solved);
} // namespace hereditas::model
