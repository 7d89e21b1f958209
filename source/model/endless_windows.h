#pragma once

#include "exact_values.h"

namespace hereditas::model
{
  /**
   * Ends each infinite window of the @p used quantities where the rest of its integral is far below
   * the tolerance. Throws InputError for an integral that does not converge.
   */
  void
  end_endless_windows(AtomTable &table,
                      const std::vector<const Quantity *> &used,
                      ExactValues &exact);
} // namespace hereditas::model
