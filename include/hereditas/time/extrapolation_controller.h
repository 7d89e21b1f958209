#pragma once

#include <hereditas/space/norms.h>
#include <hereditas/time/integrator.h>

namespace hereditas
{
  /**
   * The step controller of step 3, for BDF of a fixed order k. With eta the L2 distance of a new
   * level from its extrapolation of degree k, and E what the tolerances allow, the step is
   * multiplied by (E / eta)^(1 / (k + 1)), kept within 0.75 and 1.25. It knows no breakpoints.
   */
  class ExtrapolationController
  {
  public:
    /** Rejection repeats every step with eta > E, and puts a safety factor 0.9 on all steps. */
    enum class Rejection
    {
      off,
      on
    };

    /**
     * Starts a new @p integrator from the history, with Time/Step as the first step. Throws
     * InputError unless the @p problem sets that step and Start = history.
     */
    ExtrapolationController(const Problem &problem, Integrator &integrator, Rejection rejection);

    bool
    finished() const
    {
      return integrator.time() >= settings.end_time;
    }

    /** Takes one accepted step. Throws RunError if there is none. */
    void
    advance();

    std::uint64_t
    n_rejected() const
    {
      return rejections;
    }

  private:
    /** eta / E for the trial level at @p end. */
    double
    error_ratio(double end) const;

    Integrator &integrator;
    const TimeSettings settings;
    const Norms norms;
    const Rejection rejection;
    const unsigned int order;

    /** Of the next step. */
    double size;
    std::uint64_t rejections = 0;
  };
} // namespace hereditas
