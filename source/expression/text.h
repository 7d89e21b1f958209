#pragma once

#include "node.h"

namespace hereditas::symbolic
{
  /**
   * The formula in the language of the parser. If that would be huge, as for a high derivative,
   * repeated parts are written once: "#1*#1 where #1 = sin(x)".
   */
  std::string
  text(const NodePtr &root);
} // namespace hereditas::symbolic
