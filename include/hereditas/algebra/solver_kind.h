#pragma once

#include <cstddef>

namespace hereditas
{
  /** Checkpoints store these by number. */
  enum class SolverKind
  {
    banded,
    direct,
    multigrid
  };

  /** The fastest kind of solver for a problem of this shape. */
  SolverKind
  choose_solver(unsigned int dimension, unsigned int degree, std::size_t n_unknowns);
} // namespace hereditas
