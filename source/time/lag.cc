#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/time/lag.h>

#include <algorithm>
#include <cmath>

namespace hereditas
{
  namespace
  {
    constexpr std::size_t n_intervals = 16384;
  }

  Lag::Lag(Expression lag, const double end_time)
    : formula(std::move(lag))
    , end_time(end_time)
  {
    if (!formula.depends_on(variables::t))
      return;
    for (std::size_t i = 0; i <= n_intervals; ++i)
      {
        samples.push_back(source_time(sample_time(i)));
        longest_lag.push_back(sample_time(i) - samples[i]);
        if (i > 0)
          largest_change = std::max(largest_change, std::abs(longest_lag[i] - longest_lag[i - 1]));
      }
    earliest_source = samples;
    for (std::size_t i = n_intervals; i-- > 0;)
      {
        earliest_source[i] = std::min(earliest_source[i], earliest_source[i + 1]);
        longest_lag[i] = std::max(longest_lag[i], longest_lag[i + 1]);
      }
  }

  double
  Lag::sample_time(const std::size_t i) const
  {
    return end_time * static_cast<double>(i) / n_intervals;
  }

  double
  Lag::source_time(const double time) const
  {
    const double lag = formula.at_time(time);
    if (lag < -1e-13 * end_time)
      throw FormulaError(formula.origin() + ": is negative (" + rounded_text(lag) +
                         ") at t = " + rounded_text(time));
    return time - std::max(lag, 0.);
  }

  double
  Lag::reach() const
  {
    if (samples.empty())
      return -source_time(0.);
    // Between the samples around the earliest one, the source may dip further.
    const std::size_t lowest = std::min_element(samples.begin(), samples.end()) - samples.begin();
    const double from = sample_time(std::max<std::size_t>(lowest, 1) - 1),
                 to = sample_time(std::min(lowest + 1, n_intervals));
    double earliest = samples[lowest];
    for (int i = 0; i <= 1000; ++i)
      earliest = std::min(earliest, source_time(from + (to - from) * i / 1000.));
    return -earliest;
  }

  double
  Lag::oldest_needed(const double present) const
  {
    if (samples.empty())
      return source_time(present);
    const auto i = static_cast<std::size_t>(std::min(1., present / end_time) * n_intervals);
    return std::max(earliest_source[i], present - longest_lag[i]) - 2. * largest_change;
  }

  std::vector<double>
  Lag::arrivals(const double time) const
  {
    if (samples.empty())
      return {time + formula.at_time(0.)};
    std::vector<double> result;
    for (std::size_t i = 0; i < n_intervals; ++i)
      if (const bool before = samples[i] < time; before != (samples[i + 1] < time))
        {
          double low = sample_time(i), high = sample_time(i + 1);
          for (int bisection = 0; bisection < 64; ++bisection)
            {
              const double middle = (low + high) / 2.;
              ((source_time(middle) < time) == before ? low : high) = middle;
            }
          result.push_back(high);
        }
    return result;
  }
} // namespace hereditas
