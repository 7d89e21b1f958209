#pragma once

#include <hereditas/input/problem.h>
#include <hereditas/output/log.h>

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
} // namespace hereditas
