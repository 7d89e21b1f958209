#pragma once

#include "section.h"

namespace hereditas::input
{
  /**
   * Sorts the @p bytes of @p file, the files it includes and the @p overrides into sections and
   * entries, without looking into the values. Throws InputError.
   */
  Section
  parse_parameter_file(const std::string &bytes,
                       const std::filesystem::path &file,
                       const std::vector<std::string> &overrides);
} // namespace hereditas::input
