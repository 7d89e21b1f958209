#pragma once

#include <hereditas/input/problem.h>
#include <hereditas/output/log.h>

namespace hereditas
{
  /**
   * Does what `hereditas case.prm` does with a problem: one run or a convergence study, with all
   * output files. Throws InputError or RunError. For several ranks, call it within run_program().
   */
  void
  solve(const Problem &problem, Log &log);

  /** Sets the problem up and throws what solve() would throw before its first step. Writes no file.
   */
  void
  validate(const Problem &problem, Log &log);

  /** Does what `--resume` does. */
  void
  resume(const Problem &problem, Log &log);
} // namespace hereditas
