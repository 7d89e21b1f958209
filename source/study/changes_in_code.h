#pragma once

#include <hereditas/input/problem.h>

namespace hereditas
{
  /**
   * Finds the members of @p problem that a program has changed since it was read, and adds them to
   * its signature and, as comments, to its parameters. It then passes for the file's problem
   * neither with a checkpoint nor with finished results.
   */
  Problem
  with_changes_in_code_noted(Problem problem);
} // namespace hereditas
