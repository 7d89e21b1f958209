#pragma once

#include <optional>

#include "tokens.h"

namespace hereditas::symbolic
{
  /**
   * What to write in place of a call like u(t - 1) or u(x, t), whose name is the token @p name and
   * is followed by '('. Nothing if the brackets hold what looks like a factor, as in u(1 - u).
   */
  std::optional<std::string>
  advice_on_solution_call(const std::vector<Token> &tokens, std::size_t name);
} // namespace hereditas::symbolic
