#pragma once

#include <hereditas/output/log.h>
#include <hereditas/space/grid.h>

namespace hereditas
{
  /**
   * Solves the levels of the problem's study and logs their errors and observed orders. Writes
   * convergence.csv, .tex and .svg under the plain-text @p title, and the results of the last
   * level. All ranks call this together. Throws InputError before any file is touched, and RunError
   * after.
   */
  void
  run_convergence_study(const Problem &problem, const std::string &title, Log &log);

  /** Throws InputError if the last level of a study on this first @p grid could not run. */
  void
  check_last_level(const Problem &problem, const Grid &grid);
} // namespace hereditas
