#pragma once

#include "section.h"

namespace hereditas::input
{
  enum class Style
  {
    values,

    /** With help texts. Numbered subsections are examples, and so are commented out. */
    tutorial
  };

  /** A parameter file that holds every entry of @p top_level. */
  std::string
  write_parameters(const Section &top_level, Style style);
} // namespace hereditas::input
