#pragma once

#include <hereditas/time/field_estimator.h>

#include <deque>

namespace hereditas
{
  /** The local error of a trial step, as a multiple of what is allowed: the worst of all fields. */
  class ErrorEstimator
  {
  public:
    ErrorEstimator(const TimeSettings &settings, Integrator &integrator);

    /** A time over which some field may change by its own size, from the coefficients. */
    double
    time_scale() const;

    /** To which each field must be solved in a step to @p end; at least to the @p relative one. */
    std::vector<Accuracy>
    accuracies(double end, double relative) const;

    /** The field whose error was the largest in the last estimate. */
    const FieldEstimator &
    worst() const
    {
      return fields[worst_field];
    }

    /** Entry j, from 1 to @p order, is the estimate for a formula of order j. */
    std::vector<double>
    estimate(unsigned int order);

    /** The estimate for a first step, from the solution of a step half as long. */
    double
    estimate_first(const OwnedVector &halfway);

    /** Takes note of the size of an accepted trial. */
    void
    accept();

    /** The solution is singular at the present time. */
    void
    restart();

    void
    serialize(Archive &archive);

  private:
    /** A hidden rate matters only by what it does to its field over the run. */
    void
    limit_demands_on_rates();

    Integrator &integrator;
    const TimeSettings settings;
    std::deque<FieldEstimator> fields;
    std::size_t worst_field = 0;
  };
} // namespace hereditas
