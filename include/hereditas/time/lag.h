#pragma once

#include <hereditas/expression/expression.h>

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
    double
    sample_time(std::size_t i) const;

    Expression formula;
    double end_time;

    /** For a lag that varies: source_time() on an even grid, and bounds from each sample on. */
    std::vector<double> samples;
    std::vector<double> earliest_source;
    std::vector<double> longest_lag;
    double largest_change = 0.;
  };
} // namespace hereditas
