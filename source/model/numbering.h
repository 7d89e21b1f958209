#pragma once

#include "exact_values.h"
#include "row.h"

namespace hereditas::model
{
  /** The model of the finished @p rows, with the fields, readings and atoms that they use. */
  Model
  numbered_model(AtomTable &table, const std::vector<Row> &rows, ExactValues &exact);
} // namespace hereditas::model
