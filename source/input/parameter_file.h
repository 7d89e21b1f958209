#pragma once

#include "section.h"

namespace hereditas::input
{
  /**
   * Stores in @p prm what the @p bytes of @p file, the files it includes and the @p overrides set,
   * without looking into numbers and formulas. Returns the index to @p prm. Throws InputError.
   */
  Section
  parse_parameter_file(dealii::ParameterHandler &prm,
                       const std::string &bytes,
                       const std::filesystem::path &file,
                       const std::vector<std::string> &overrides);
} // namespace hereditas::input
