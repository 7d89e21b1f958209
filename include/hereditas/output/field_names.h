#pragma once

#include <hereditas/input/problem.h>

namespace hereditas
{
  /** The names of the fields that results show. They are the first ones of the model. */
  std::vector<std::string>
  shown_field_names(const Problem &problem);

  /** "v_integral" for the @p column "integral" of the @p field v. The shorthand adds no name. */
  std::string
  column_name(const Problem &problem, std::size_t field, const std::string &column);
} // namespace hereditas
