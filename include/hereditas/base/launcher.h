#pragma once

/** What the environment tells of the program that started this one. */
namespace hereditas::launcher
{
  /** Whether it offers MPI a way to find the other ranks. */
  bool
  offers_mpi();

  /**
   * Throws InputError if it started several tasks, and yet MPI has @p n_ranks = 1. Each task would
   * then do the whole run.
   */
  void
  require_joined_tasks(unsigned int n_ranks);

  /** Whether standard output ends on a terminal. mpirun gives its ranks one even if it has none. */
  bool
  output_reaches_terminal();
} // namespace hereditas::launcher
