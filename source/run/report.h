#pragma once

#include <hereditas/output/log.h>
#include <hereditas/space/norms.h>
#include <hereditas/time/stepper.h>

namespace hereditas
{
  /** How the problem will be solved, and warnings about its equations and about unstable schemes.
   */
  void
  report_setup(const Problem &problem, const Stepper &stepper, Log &log);

  void
  report_progress(const Problem &problem,
                  double time,
                  std::uint64_t n_steps,
                  const StepControl::Step &step,
                  Log &log);

  /** The work done, the errors that are known, and where the time went. */
  void
  report_end(const Problem &problem,
             const Stepper &stepper,
             std::uint64_t n_steps,
             const std::vector<std::optional<Norms::Errors>> &errors,
             Log &log);
} // namespace hereditas
