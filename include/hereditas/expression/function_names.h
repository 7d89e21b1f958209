#pragma once

#include <string>

namespace hereditas
{
  /** Whether every formula can call a function of this @p name, such as sin or gamma. */
  bool
  is_function_name(const std::string &name);
} // namespace hereditas
