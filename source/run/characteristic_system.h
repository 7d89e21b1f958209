#pragma once

#include <optional>

#include "characteristic_lapack.h"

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

  /** For u' + G_0 u + sum_k G_k u(t - lag_k) = 0, with the @p n by @p n @p matrices G_0, G_1, ...
   */
  Findings
  analyze(const std::vector<RealMatrix> &matrices, std::size_t n, const std::vector<double> &lags);
} // namespace hereditas::characteristic
