#pragma once

#include <hereditas/time/feedback.h>
#include <hereditas/time/integrator.h>

namespace hereditas
{
  /**
   * The error allowed where the solution is small: the given number, or one that follows the
   * problem. That is a small share of the solution's peak, so that a decay is not followed for
   * ever, and less by the factor by which the equation may yet amplify what is left. A solution
   * that the data is lifting from nothing is measured by the size that it is heading for.
   */
  class AbsoluteTolerance
  {
  public:
    AbsoluteTolerance(const TimeSettings &settings,
                      Integrator &integrator,
                      std::size_t field,
                      const Feedback &feedback);

    /** For a solution whose size has been at most @p peak. */
    double
    value(double peak) const;

    /** The same if nothing could be amplified. */
    double
    plain_value(double peak) const;

    /** Takes note of a trial step, which has changed the solution's @p size. */
    void
    see_trial(double size);

    /**
     * The trial, which ends at @p end with the given @p size, is accepted. No error below the
     * @p noise could be asked of it.
     */
    void
    accept(double end, double size, double peak, double noise);

    void
    serialize(Archive &archive);

  private:
    /** The sizes of the loads and of the boundary values. */
    using DataSizes = std::array<double, 2>;

    /** Warns of a solution that grows back from below the least error that could be had. */
    void
    watch_regrowth(double size, double least_error);

    DataSizes
    data_sizes(double time);

    /** The factor by which the data is about to rise above all that it has been. */
    double
    rise_ahead(double time);

    const TimeSettings settings;
    Integrator &integrator;
    const std::size_t field;
    const Feedback &feedback;
    const double share;

    /** At the ends of equal parts of the run; empty until it is needed. */
    std::vector<DataSizes> data_ahead;
    DataSizes data_so_far{};

    /** Whether the solution has started from 0 and not stopped rising since. */
    bool is_emerging;

    /** The size that the solution is heading for, or 0. */
    double expected = 0.;

    /** The end of the trial that showed that size. A run that gets there without it forgets it. */
    double expected_by = INFINITY;

    /** The error under which the solution has sunk while it could still grow, or 0. */
    double lost_under = 0.;
  };
} // namespace hereditas
