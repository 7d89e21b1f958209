#include "kernel_profile.h"

#include <algorithm>
#include <cmath>

namespace hereditas
{
  KernelProfile::KernelProfile(const KernelFunction &kernel,
                               const AgePartition &partition,
                               const double tolerance,
                               const double growth_limit)
    : oldest_age(partition.panels.back().oldest)
  {
    double mass = 0., young_peak = 0., old_peak = 0.;
    for (const Panel &panel : partition.panels)
      {
        mass += panel.mass;
        peak = std::max(peak, panel.peak);
        if (panel.youngest >= oldest_age / 2.)
          old_peak = std::max(old_peak, panel.peak);
        else if (panel.youngest >= oldest_age / 4.)
          young_peak = std::max(young_peak, panel.peak);
      }
    if (old_peak > young_peak)
      fastest_growth = growth_limit;

    double older_mass = 0.;
    for (auto panel = partition.panels.rbegin();
         panel != partition.panels.rend() && older_mass <= 1e-3 * tolerance * mass; ++panel)
      {
        support = panel->oldest;
        older_mass += panel->mass;
      }
    is_zero = mass == 0.;

    smooth_age = std::min(partition.smooth_age, support);
    if (smooth_age > 0.)
      vanishes_at_zero =
        std::abs(kernel(1e-16 * smooth_age)) < 1e-12 * std::abs(kernel(0.37 * smooth_age));
  }
} // namespace hereditas
