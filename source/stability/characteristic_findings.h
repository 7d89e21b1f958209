#pragma once

#include "characteristic_system.h"

namespace hereditas::characteristic
{
  /** What is known about a system of delay equations. */
  struct Findings
  {
    Root root;

    /** No lags at all give a root right of the imaginary axis, or on it. */
    bool stable_for_every_lag;

    /** For one delay, as Stability::critical_lag. */
    std::optional<double> critical_lag;

    /** It has a meaning only if the system is stable for every lag. */
    double forward_euler_limit;
  };

  /** For equations that are independent of each other. */
  Findings
  analyze(const std::vector<Mode> &modes, const std::vector<double> &lags);

  Findings
  analyze(const CoupledSystem &system, const std::vector<double> &lags);
} // namespace hereditas::characteristic
