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

    /** Passes on the warnings of steps that a caller took with the `stepper` itself. */
    ~Simulation();

    Simulation(const Simulation &) = delete;
    Simulation &
    operator=(const Simulation &) = delete;

    /** Replaces the results of an earlier run. Throws RunError, also when interrupted by a signal.
     */
    void
    run();

    /** As run(), within a study: the caller has prepared the directory, and there are no
     * checkpoints. */
    void
    run_in_prepared_directory();

    /** Carries on a run that was stopped. Throws InputError if there is none that fits. */
    void
    resume();

    std::uint64_t
    steps_taken() const
    {
      return n_steps;
    }

    const Problem problem;
    const Space space;
    Stepper stepper;

  private:
    void
    start_results();
    void
    pass_on_warnings();

    /** Checkpoints are written only if there is an @p interruption to listen to. */
    void
    step_to_end(const Interruption *interruption);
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
