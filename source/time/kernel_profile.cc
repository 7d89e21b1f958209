#include <hereditas/time/kernel_profile.h>

#include <algorithm>
#include <cmath>

namespace hereditas
{
  KernelProfile::KernelProfile(const Reading &memory, const double end_time)
    : dissipative(!memory.window && !memory.kernel.depends_on(variables::t))
  {
    // Twelve decades, with each age 5% above the one before.
    constexpr int n_ages = 560;
    constexpr double ratio = 1.05;
    for (int i = n_ages; i > 0; --i)
      ages.push_back(memory.window.value_or(end_time) * std::pow(ratio, 0.5 - i));
    std::vector<double> values(n_ages);
    memory.kernel.evaluate(
      Arguments().set(variables::t, end_time).set_array(variables::age, ages.data()), n_ages,
      values.data());

    double sum = 0.;
    for (int i = 0; i < n_ages; ++i)
      {
        sum += std::isfinite(values[i]) ? std::abs(values[i]) * ages[i] * std::log(ratio) : 0.;
        masses.push_back(sum);
        never_negative = never_negative && values[i] >= 0.;
        if (i < 2)
          continue;
        const double fall = values[i - 1] - values[i], round_off = 1e-13 * values[i - 2];
        dissipative = dissipative && never_negative && fall >= -round_off &&
                      fall <= ratio * (values[i - 2] - values[i - 1]) + round_off + 1e-300;
      }
  }

  double
  KernelProfile::mass(const double age) const
  {
    const auto n_younger = std::upper_bound(ages.begin(), ages.end(), age) - ages.begin();
    return n_younger == 0 ? 0. : masses[n_younger - 1];
  }
} // namespace hereditas
