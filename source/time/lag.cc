#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/time/lag.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace hereditas
{
  namespace
  {
    /** The parts of the run for which the oldest time read is bounded. Fewer keep more levels. */
    constexpr std::size_t n_intervals = 16384;

    /** Where t - lag(t) is constant, as for t - floor(t), its bounds never rule a piece out. */
    constexpr std::size_t most_pieces = 1024;
  } // namespace

  Lag::Lag(Expression lag, const double end_time)
    : formula(std::move(lag))
    , bounds(formula)
    , end_time(end_time)
  {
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

  Interval
  Lag::source_times(const Interval times) const
  {
    const Interval lags = bounds.over(variables::t, times);
    return {times.lower - lags.upper, times.upper - std::max(lags.lower, 0.)};
  }

  double
  Lag::reach() const
  {
    double earliest = source_time(0.);
    if (!formula.depends_on(variables::t))
      return -earliest;
    earliest = std::min(earliest, source_time(end_time));

    // The piece that may hold the earliest source is halved, until none can beat the samples.
    std::multimap<double, Interval> pieces{{-INFINITY, {0., end_time}}};
    for (std::size_t n = 0; n < 2 * most_pieces && pieces.begin()->first < earliest; ++n)
      {
        const Interval piece = pieces.begin()->second;
        pieces.erase(pieces.begin());
        const double middle = piece.middle();
        earliest = std::min(earliest, source_time(middle));
        for (const Interval half : {Interval{piece.lower, middle}, Interval{middle, piece.upper}})
          pieces.emplace(half.width() > 1e-12 * middle ? source_times(half).lower : INFINITY, half);
      }
    return -earliest;
  }

  double
  Lag::oldest_needed(const double present) const
  {
    if (!formula.depends_on(variables::t))
      return source_time(present);
    if (outlook.empty())
      {
        outlook.resize(n_intervals + 1, {end_time, 0.});
        for (std::size_t i = n_intervals; i-- > 0;)
          {
            const double length = end_time / n_intervals, start = length * static_cast<double>(i);
            const double longest = bounds.over(variables::t, {start, start + length}).upper;
            outlook[i] = {std::min(start - longest, outlook[i + 1].earliest_source),
                          std::max(longest, outlook[i + 1].longest_lag)};
          }
      }
    const Outlook &ahead = outlook[std::min(
      static_cast<std::size_t>(present / end_time * n_intervals), n_intervals - 1)];
    // The margin is for round-off.
    return std::max(ahead.earliest_source, present - ahead.longest_lag) - 1e-12 * present;
  }

  std::vector<double>
  Lag::arrivals(const double time) const
  {
    if (!formula.depends_on(variables::t))
      return {time + formula.at_time(0.)};

    std::vector<Interval> pieces{{0., end_time}}, halves;
    for (int level = 0; level < 40 && pieces.size() <= most_pieces; ++level, pieces.swap(halves))
      {
        halves.clear();
        for (const Interval piece : pieces)
          for (const Interval half :
               {Interval{piece.lower, piece.middle()}, Interval{piece.middle(), piece.upper}})
            if (const Interval read = source_times(half); read.lower < time && time <= read.upper)
              halves.push_back(half);
      }

    std::vector<double> result;
    for (auto [low, high] : pieces)
      if (const bool before = source_time(low) < time; before != (source_time(high) < time))
        {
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
