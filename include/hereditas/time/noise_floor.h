#pragma once

#include <hereditas/time/integrator.h>

namespace hereditas
{
  /**
   * The least error that a step can be asked for. Below it the estimates see only round-off, and
   * the steps would shrink until the run crawls.
   */
  class NoiseFloor
  {
  public:
    NoiseFloor(Integrator &integrator, std::size_t field);

    /** From the round-off of the linear systems, for a solution of the given @p size. */
    double
    round_off(double size) const;

    /** What is left of the demands beyond the user's tolerances, where they met only noise. */
    double
    of_extra_demands() const
    {
      return relaxed;
    }

    /**
     * Takes note of a trial, for which the user's tolerances ask for the error @p wanted and which
     * is @p allowed another. Warns if the first cannot be had.
     */
    void
    see_trial(double wanted, double allowed, bool is_noisy);

    void
    restart();

    void
    serialize(Archive &archive);

  private:
    void
    measure(double allowed);

    Integrator &integrator;
    const std::size_t field;

    /** As shares of the solution: the floor, and the floor that the last warning named. */
    double share;
    double reported = 0.;

    unsigned int trials_to_measurement;

    double peak = 0.;
    double relaxed = 0.;

    /** The excess of noisy trials over others, among those under extra demands. */
    unsigned int n_noisy = 0;
  };
} // namespace hereditas
