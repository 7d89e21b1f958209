#include "characteristic_findings.h"

#include <algorithm>
#include <cmath>

#include "characteristic_search.h"

namespace hereditas::characteristic
{
  namespace
  {
    /** The z_k on the unit circles at which the most endangered of the @p modes is least damped. */
    Numbers
    worst_phases(const LocalModes &modes)
    {
      const auto margin = [](const LocalMode &local) {
        return local.mode.present.real() - local.mode.feedback();
      };
      Numbers factors =
        std::min_element(modes.begin(), modes.end(), [&](const auto &a, const auto &b) {
          return margin(a) < margin(b);
        })->mode.delayed;
      for (Complex &factor : factors)
        factor = -std::polar(1., -std::arg(factor));
      return factors;
    }
  } // namespace

  Findings
  analyze(const std::vector<Mode> &modes, const std::vector<double> &lags)
  {
    Findings findings{rightmost_root(modes, lags), true, std::nullopt, HUGE_VAL};
    for (const Mode &mode : modes)
      if (mode.stable_for_every_lag())
        findings.forward_euler_limit =
          std::min(findings.forward_euler_limit, mode.forward_euler_limit());
      else
        {
          findings.stable_for_every_lag = false;
          if (lags.size() == 1 && (mode.present + mode.delayed[0]).real() <= 0.)
            findings.critical_lag = 0.;
          else if (lags.size() == 1)
            for (const Mode::Crossing &crossing : mode.crossings())
              findings.critical_lag =
                std::min(findings.critical_lag.value_or(crossing.lag), crossing.lag);
        }
    return findings;
  }

  Findings
  analyze(const CoupledSystem &system, const std::vector<double> &lags)
  {
    std::vector<LocalModes> on_unit_circles;
    for (const Numbers &factors : phase_samples(lags.size(), system.n))
      on_unit_circles.push_back(system.decouple(factors));

    const auto least_damping = [](const LocalModes &modes) {
      double least = HUGE_VAL;
      for (const LocalMode &local : modes)
        least = std::min(least, local.eigenvalue.real());
      return least;
    };
    const auto least_damped = [&]() -> const LocalModes & {
      return *std::min_element(
        on_unit_circles.begin(), on_unit_circles.end(),
        [&](const auto &a, const auto &b) { return least_damping(a) < least_damping(b); });
    };
    on_unit_circles.push_back(system.decouple(worst_phases(least_damped())));
    on_unit_circles.push_back(system.decouple(worst_phases(on_unit_circles.back())));

    // Some lags give a root in the right half plane just if some z_k give a negative damping.
    const double rounding = 1e-14 * system.size(Numbers(lags.size(), 1.));
    const bool stable_without_lags = least_damping(on_unit_circles.front()) > rounding;
    Findings findings{rightmost_root(system, on_unit_circles, lags),
                      stable_without_lags && least_damping(least_damped()) > -rounding,
                      std::nullopt, HUGE_VAL};
    if (std::abs(findings.root.value) <= rounding)
      findings.root.value = findings.root.bound = 0.;
    if (lags.size() == 1 && !findings.stable_for_every_lag)
      findings.critical_lag = stable_without_lags ? least_crossing(system, on_unit_circles) : 0.;
    for (const LocalModes &modes : on_unit_circles)
      for (const LocalMode &local : modes)
        if (local.eigenvalue.real() > rounding)
          findings.forward_euler_limit = std::min(findings.forward_euler_limit,
                                                  Mode{local.eigenvalue, {}}.forward_euler_limit());
    return findings;
  }
} // namespace hereditas::characteristic
