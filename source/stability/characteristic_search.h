#pragma once

#include "characteristic_system.h"

/*
 * The roots of the local modes of a CoupledSystem, stiff ones included, start Newton's method on
 * its matrices, and the z_k go round their circles.
 */
namespace hereditas::characteristic
{
  /** Evenly spread z_k on the unit circles, beginning with all 1 and all -1, for @p n unknowns. */
  std::vector<Numbers>
  phase_samples(std::size_t n_delays, std::size_t n);

  /** The rightmost root that is found from the local modes at z_k @p on_unit_circles. */
  Root
  rightmost_root(const CoupledSystem &system,
                 const std::vector<LocalModes> &on_unit_circles,
                 const std::vector<double> &lags);

  /** For one delay: the least lag that is found to put a root on the imaginary axis. */
  std::optional<double>
  least_crossing(const CoupledSystem &system, const std::vector<LocalModes> &on_unit_circles);
} // namespace hereditas::characteristic
