#pragma once

namespace hereditas
{
  /** Corrections below this share of the solution are round-off. */
  constexpr double round_off_share = 2e-15;
} // namespace hereditas
