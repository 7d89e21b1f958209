#include "exponential_fit.h"

#include <algorithm>
#include <utility>

#include "exponential_search.h"

namespace hereditas
{
  namespace
  {
    /** Floating-point operations, roughly, after which the search for a sum is given up. */
    constexpr double most_work = 3e8;

    /** Whether round-off would spoil a sum that starts at @p age. */
    bool
    is_too_young(const double age,
                 const AgePartition &partition,
                 const KernelProfile &profile,
                 const double tolerance)
    {
      if (age == 0.)
        return profile.smooth_age < 1e-12 * profile.support;

      double peak_so_far = 0.;
      for (const Panel &panel : partition.panels)
        if (panel.youngest < 2. * age)
          {
            if (panel.oldest > age && panel.defect > std::max(0.01 * tolerance, 1e-13) * panel.peak)
              return true;
            peak_so_far = std::max(peak_so_far, panel.peak);
          }

      // Where a kernel is still far below its peak, the modes cancel.
      return profile.smooth_age > 0. &&
             peak_so_far < std::min(1e-11 / tolerance, 1e-3) * profile.peak;
    }

    /** From the most to the least useful. */
    std::vector<double>
    youngest_ages(const AgePartition &partition,
                  const KernelProfile &profile,
                  const double tolerance)
    {
      std::vector<double> ages;
      for (const double share : {0., 1e-9, 1e-6, 1e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3})
        {
          const double age = std::max(partition.last_switch, share * profile.support);
          if (age <= profile.oldest_age / 2. && (ages.empty() || age > ages.back()) &&
              !is_too_young(age, partition, profile, tolerance))
            ages.push_back(age);
        }
      return ages;
    }
  } // namespace

  std::optional<ExponentialSum>
  fit_exponentials(const KernelFunction &kernel,
                   const AgePartition &partition,
                   const double tolerance,
                   const double fastest_growth)
  {
    const KernelProfile profile(kernel, partition, tolerance, fastest_growth);
    if (profile.is_zero)
      return ExponentialSum{};

    double budget = most_work;
    for (const double youngest_age : youngest_ages(partition, profile, tolerance))
      {
        if (budget < 0.)
          break;
        if (auto modes = search_modes(kernel, partition, profile, youngest_age, tolerance, budget))
          {
            std::sort(modes->begin(), modes->end(), [](const auto &a, const auto &b) {
              return std::pair(a.rate.real(), a.rate.imag()) <
                     std::pair(b.rate.real(), b.rate.imag());
            });
            return ExponentialSum{std::move(*modes), youngest_age};
          }
      }
    return std::nullopt;
  }
} // namespace hereditas
