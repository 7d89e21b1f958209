#pragma once

#include <array>

namespace hereditas
{
  /** A position or direction. Components beyond the problem's dimension are zero. */
  using Point = std::array<double, 3>;
} // namespace hereditas
