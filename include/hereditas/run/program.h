#pragma once

#include <functional>

namespace hereditas
{
  /**
   * The frame of a main(): starts MPI if there is a launcher, runs @p body, and turns an error into
   * one message. Returns 0, or 2 for bad input, or 1 for a run that failed.
   */
  int
  run_program(const std::function<void()> &body);
} // namespace hereditas
