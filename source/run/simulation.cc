#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/base/mpi.h>
#include <hereditas/base/timing.h>
#include <hereditas/run/simulation.h>
#include <hereditas/time/resolution.h>

#include "interruption.h"
#include "report.h"

namespace hereditas
{
  namespace
  {
    /** Tells when an interval of wall time has passed. */
    class Alarm
    {
    public:
      explicit Alarm(const double seconds)
        : interval(seconds)
      {
      }

      bool
      rings() const
      {
        return interval.count() > 0. && std::chrono::steady_clock::now() - start >= interval;
      }

      void
      reset()
      {
        start = std::chrono::steady_clock::now();
      }

    private:
      std::chrono::duration<double> interval;
      std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
    };

    /** In the order of their urgency. */
    enum class Duty
    {
      none,
      flush,
      checkpoint,
      stop
    };
  } // namespace

  Simulation::Simulation(Problem posed, Log &log)
  try : problem(std::move(posed)), space(problem), stepper(problem, space), log(log),
    results(problem, space), checkpoint(problem)
    {
      results.check_exact_solutions(stepper.integrator.solution());
      report_setup(problem, stepper, log);
      pass_on_warnings();
    }
  catch (const FormulaError &error)
    {
      // No step has been taken yet, so the fault lies in the input.
      throw InputError(error.what());
    }

  Simulation::~Simulation()
  {
    pass_on_warnings();
  }

  void
  Simulation::pass_on_warnings()
  {
    for (const std::string &warning : stepper.take_warnings())
      log.warn_once(warning);
  }

  void
  Simulation::run()
  {
    const Interruption interruption;
    prepare_output_directory(problem.output.directory, problem.origin("Output/Directory"));
    mpi::on_root(
      [&] { replace_file(problem.output.directory / "parameters.prm", problem.used_parameters); });
    start_results();
    step_to_end(&interruption);
  }

  void
  Simulation::run_in_prepared_directory()
  {
    start_results();
    step_to_end(nullptr);
  }

  void
  Simulation::start_results()
  {
    results.start();
    results.write_probes(0., stepper.integrator.solution_at(0.));
    results.write_frame(0., stepper.integrator.solution());
  }

  void
  Simulation::resume()
  {
    const std::filesystem::path &directory = problem.output.directory;
    if (checkpoint.exists())
      {
        const Interruption interruption;
        Results::Position position;
        checkpoint.load([&](Archive &archive) { serialize(archive, position); }, log);
        results.resume(position, log);
        log.info("Resuming at t = " + rounded_text(stepper.integrator.time()) + ", after step " +
                 std::to_string(n_steps));
        return step_to_end(&interruption);
      }
    if (mpi::min(read_file(directory / "parameters.prm") == problem.used_parameters ? 1. : 0.) ==
        0.)
      throw InputError(
        "--resume",
        "there is no checkpoint in " + directory.string() +
          "; give the directory of the stopped run with --output, or run without --resume");
    if (mpi::min(results_are_complete(problem) ? 1. : 0.) > 0.)
      {
        warn_of_damaged_frames(directory, log);
        return log.info("The run in " + directory.string() + " is already complete");
      }
    log.info("The run stopped before its first checkpoint, and starts again from t = 0");
    run();
  }

  void
  Simulation::step_to_end(const Interruption *interruption)
  {
    const Stopwatch stopwatch(Activity::step_control);
    Alarm flush_alarm(1.),
      checkpoint_alarm(interruption != nullptr ? problem.checkpoint_interval : 0.);
    while (!stepper.finished())
      {
        const Duty own = interruption != nullptr && interruption->requested() ? Duty::stop :
                         checkpoint_alarm.rings()                             ? Duty::checkpoint :
                         flush_alarm.rings()                                  ? Duty::flush :
                                                                                Duty::none;
        const auto duty = static_cast<Duty>(mpi::max(static_cast<double>(own)));
        if (duty >= Duty::flush)
          {
            Results::Position position = results.flush(duty >= Duty::checkpoint);
            flush_alarm.reset();
            if (duty >= Duty::checkpoint)
              {
                checkpoint.save([&](Archive &archive) { serialize(archive, position); });
                checkpoint_alarm.reset();
              }
          }
        if (duty == Duty::stop)
          throw RunError("interrupted at t = " + rounded_text(stepper.integrator.time()) +
                         "; a checkpoint was written, and --resume carries on from it");

        try
          {
            record(stepper.advance());
            pass_on_warnings();
          }
        catch (const RunError &)
          {
            results.flush(false);
            throw;
          }
      }
    // Until the results are on the disk, a crash of the machine would need the checkpoint.
    results.close(checkpoint.exists());
    checkpoint.remove();
    report_end(problem, stepper, n_steps, results.errors, log);
  }

  void
  Simulation::record(const StepControl::Step &step)
  {
    const Integrator &integrator = stepper.integrator;
    const double now = integrator.time();
    if (step.complete)
      results.write_step(++n_steps, now, step.size, step.order, integrator.stored_vectors());

    // Output reads the stepping polynomial, and so has no say in the steps.
    bool probed = false;
    const std::vector<double> &times = problem.output.times;
    for (std::size_t next = results.n_frames() - 1;
         next < times.size() && (times[next] <= now || (resolution::same_time(times[next], now) &&
                                                        next + 1 < times.size()));
         ++next)
      {
        OwnedVector solution(space.layout().n_owned() * space.model.fields.size());
        integrator.solution_at(times[next]).evaluate(solution);
        results.write_probes(times[next], Combination(solution));
        results.write_frame(times[next], solution);
        probed = resolution::same_time(times[next], now);
      }
    if (step.complete && !probed)
      results.write_probes(now, integrator.solution_at(now));
    report_progress(problem, now, n_steps, step, log);
  }

  void
  Simulation::serialize(Archive &archive, Results::Position &position)
  {
    archive(n_steps, position, stepper);
  }
} // namespace hereditas
