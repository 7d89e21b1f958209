#pragma once

#include <hereditas/expression/bounds.h>

namespace hereditas
{
  /** Where a delay reads the past, over the whole run. */
  class Lag
  {
  public:
    Lag(Expression formula, double end_time);

    /** t - lag(t). Throws FormulaError if the lag is negative. */
    double
    source_time(double time) const;

    /** How far before t = 0 it reads. */
    double
    reach() const;

    /** A time before which nothing is read from @p present on. */
    double
    oldest_needed(double present) const;

    /** The times at which source_time() passes @p time. */
    std::vector<double>
    arrivals(double time) const;

  private:
    /** Bounds on all times from some time on. */
    struct Outlook
    {
      double earliest_source;
      double longest_lag;
    };

    /** Bounds on source_time(). */
    Interval
    source_times(Interval times) const;

    Expression formula;
    Bounds bounds;
    double end_time;

    /** For a lag that varies, on an even grid. Made when oldest_needed() is first asked. */
    mutable std::vector<Outlook> outlook;
  };
} // namespace hereditas
