#pragma once

#include <hereditas/time/integrator.h>

namespace hereditas
{
  /** Chooses the sizes and orders of the steps. */
  class StepControl
  {
  public:
    struct Step
    {
      double size;
      unsigned int order;

      /** False for a part of a fixed step that had to be divided; the last part stands for all. */
      bool complete;
    };

    virtual ~StepControl() = default;

    /** The smoothest breakpoint that is worth landing on. */
    virtual double
    smoothest_breakpoint() const = 0;

    /** Goes on from a breakpoint of the given smoothness at the present time. */
    virtual void
    restart(double smoothness) = 0;

    /** Takes one accepted step that does not pass @p limit. Throws RunError if there is none. */
    virtual Step
    advance(double limit) = 0;

    virtual void
    serialize(Archive &archive) = 0;

    std::uint64_t n_rejected = 0;
  };

  /** Rations Integrator::attempt_leap(), so that a run cannot creep on by shortest steps. */
  class Leaps
  {
  public:
    /** Leaves a trial at @p end, or gives up with the @p failure of the ordinary attempt. */
    void
    attempt(Integrator &integrator,
            double end,
            const Accuracy &accuracy,
            const std::string &failure);

    void
    serialize(Archive &archive);

  private:
    /** The leaps in the latest cluster, and the end of the last one. */
    unsigned int count = 0;
    double last_end = 0.;
  };

  std::unique_ptr<StepControl>
  make_fixed_steps(const Problem &problem, Integrator &integrator);

  /** No step is longer than @p stable_step. */
  std::unique_ptr<StepControl>
  make_adaptive_steps(const Problem &problem, Integrator &integrator, double stable_step);

  /** The order of a scheme for a time derivative of order 1; for `bdf`, the highest that it may
   * use. */
  unsigned int
  highest_order(const TimeSettings &settings);

  /** Throws the RunError for a step that cannot be made shorter. */
  [[noreturn]] void
  give_up(const Integrator &integrator, const std::string &reason);

} // namespace hereditas
