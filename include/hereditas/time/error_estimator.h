#pragma once

#include <hereditas/time/integrator.h>

namespace hereditas
{
  /** Estimates the local error of a trial step, as a multiple of what the tolerances allow. */
  class ErrorEstimator
  {
  public:
    ErrorEstimator(const Problem &problem, const Integrator &integrator);

    /** A time over which the solution may change by its own size, from the coefficients. */
    double
    time_scale() const
    {
      return characteristic_time;
    }

    /** The error allowed in a step that ends at @p end. */
    double
    allowed(double end) const;

    /** Entry j, from 1 to @p order, is the estimate for a formula of order j. */
    std::vector<double>
    estimate(unsigned int order);

    /** The estimate for a first step, from the solution of a step half as long. */
    double
    estimate_first(const Vector &halfway);

    /** Takes note of the size of an accepted trial. */
    void
    accept();

    /** The solution is singular at the present time. */
    void
    restart();

    void
    serialize(Archive &archive);

  private:
    double
    allowed(double end, double size) const;

    const Integrator &integrator;
    const TimeSettings settings;
    const double derivative_order;
    const double characteristic_time;

    /** The age of a singularity at which it has changed the solution by a few per cent. */
    const double resolved_from;

    double restart_time = 0.;
    bool starts_from_zero = false;

    /** The size that the relative tolerance refers to, for the last accepted step and the trial. */
    double accepted_size;
    double trial_size = 0.;
    double peak;
  };
} // namespace hereditas
