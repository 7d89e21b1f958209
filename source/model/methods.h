#pragma once

#include <hereditas/model/model.h>

namespace hereditas::model
{
  /** Throws InputError if the scheme, the start or the element family has no meaning for @p model.
   */
  void
  check_methods(const Problem &problem, const Model &model);
} // namespace hereditas::model
