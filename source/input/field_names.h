#pragma once

#include "value_parser.h"

namespace hereditas::input
{
  /** Throws InputError if the file of @p top_level needs the name of a field for something else. */
  void
  check_field_names(Section &top_level, const ValueParser &parser);
} // namespace hereditas::input
