#pragma once

#include <hereditas/model/model.h>

namespace hereditas
{
  /** The model's own warnings, and those that warnings() can give only for the shorthand. */
  std::vector<std::string>
  model_warnings(const Problem &problem, const Model &model);
} // namespace hereditas
