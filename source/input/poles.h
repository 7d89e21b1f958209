#pragma once

#include <hereditas/input/problem.h>

namespace hereditas::input
{
  /** A warning if a coefficient or datum has a pole in time that is not integrable. */
  std::optional<std::string>
  pole_warning(const Problem &problem);
} // namespace hereditas::input
