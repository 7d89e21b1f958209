#pragma once

#include "section.h"

namespace hereditas::input
{
  enum class Style
  {
    values,

    /** With help texts. Optional subsections are examples, and so are commented out. */
    tutorial
  };

  /** A parameter file with every entry of @p top_level, as a ParameterHandler prints it. */
  std::string
  parameter_text(const Section &top_level, Style style);
} // namespace hereditas::input
