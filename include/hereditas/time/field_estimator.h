#pragma once

#include <hereditas/time/absolute_tolerance.h>
#include <hereditas/time/motion_tolerance.h>
#include <hereditas/time/noise_floor.h>

namespace hereditas
{
  /** Estimates one field's local error in a trial step, as a multiple of what the tolerances allow.
   */
  class FieldEstimator
  {
  public:
    FieldEstimator(const TimeSettings &settings, Integrator &integrator, std::size_t field);

    /** From now on an error of this size is always allowed. */
    void
    set_least_error(const double error)
    {
      least_error = error;
    }

    /** A time over which the solution may change by its own size, from the coefficients. */
    double
    time_scale() const
    {
      return characteristic_time;
    }

    /** The accuracy to which the equations of a step that ends at @p end must be solved. */
    double
    solver_tolerance(double end) const;

    /** The error allowed in the last accepted step. */
    double
    last_allowed() const
    {
      return allowed(integrator.time(), accepted_size);
    }

    /** Whether the last estimate came from a faint wave that the step barely resolves. */
    bool
    saw_ripple() const
    {
      return ripple;
    }

    /** From the Integrator::prediction_errors(). Entry j > 0 is for a formula of order j. */
    std::vector<double>
    estimate(const std::vector<double> &differences);

    /** The estimate for a first step, from its @p change and how far its middle is off the line. */
    double
    estimate_first(double change, double bend);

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

    /** The error that the tolerances allow, before anything is added to them or taken off. */
    double
    wanted(double size) const;

    /** Takes note of a trial that has made the given @p change, and returns the error allowed. */
    double
    see_trial(double change, bool is_noisy);

    Integrator &integrator;
    const std::size_t field;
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
    double least_error = 0.;
    bool ripple = false;

    const Feedback feedback;
    AbsoluteTolerance absolute;
    MotionTolerance motion;
    NoiseFloor noise;
  };
} // namespace hereditas
