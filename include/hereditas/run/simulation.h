#pragma once

#include <hereditas/output/checkpoint.h>
#include <hereditas/output/log.h>
#include <hereditas/output/results.h>
#include <hereditas/time/stepper.h>

namespace hereditas
{
  class Interruption;

  /** One run of a problem, with its output files and checkpoints. */
  class Simulation
  {
  public:
    /** Sets everything up and touches no file. Throws InputError. */
    Simulation(Problem problem, Log &log);

    /** Replaces the results of an earlier run. Throws RunError, also when interrupted by a signal.
     */
    void
    run();

    /** Carries on a run that was stopped. Throws InputError if there is none that fits. */
    void
    resume();

    const Problem problem;
    const Space space;
    Stepper stepper;

  private:
    void
    step_to_end(const Interruption &interruption);
    void
    record(const StepControl::Step &step);
    void
    serialize(Archive &archive, Results::Position &position);

    Log &log;
    Results results;
    Checkpoint checkpoint;
    std::uint64_t n_steps = 0;
  };
} // namespace hereditas
