#pragma once

#include <hereditas/time/feedback.h>
#include <hereditas/time/integrator.h>

namespace hereditas
{
  /**
   * Near a steady state, the tolerance allows steps so long that they damp whatever still moves,
   * even if it ought to grow. So where the equation can amplify a disturbance, the error of a step
   * must also be small against the change that the step makes.
   */
  class MotionTolerance
  {
  public:
    MotionTolerance(const TimeSettings &settings,
                    Integrator &integrator,
                    std::size_t field,
                    const Feedback &feedback);

    /** The error allowed in the latest trial; infinity if the ordinary one is enough. */
    double
    value() const
    {
      return allowed;
    }

    /** Takes note of a trial, which has made the given @p change and is allowed the @p ordinary
     * error. */
    void
    see_trial(double change, double ordinary);

    void
    restart();

    void
    serialize(Archive &archive);

  private:
    Integrator &integrator;
    const std::size_t field;
    const Feedback &feedback;
    const double derivative_order;

    /** Of the change. */
    const double share;

    double allowed = INFINITY;

    /** Of the feedback, and for how many trials and up to what step it is still trusted. */
    double time_scale = INFINITY;
    unsigned int uses_left = 0;
    double longest_trusted = 0.;
  };
} // namespace hereditas
