#pragma once

#include "row.h"

namespace hereditas::model
{
  /**
   * 1 or -1: the factor of the residual that makes the highest time derivative of the row's field
   * positive, or else its diffusion, or else the field itself.
   */
  double
  orientation(AtomTable &table, const Row &row);

  /** A warning if the present diffusion of the row's own field is negative in some direction. */
  std::optional<std::string>
  negative_diffusion(AtomTable &table, const Row &row, const std::vector<Row> &rows);
} // namespace hereditas::model
