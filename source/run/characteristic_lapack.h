#pragma once

#include "characteristic_mode.h"

/* Square matrices here are stored by columns. Failures are RunErrors. */
namespace hereditas::characteristic
{
  using RealMatrix = std::vector<double>;
  using ComplexMatrix = std::vector<Complex>;

  /** @p mass^-1 @p matrix. */
  RealMatrix
  divide(RealMatrix matrix, RealMatrix mass, std::size_t n);

  /** Of mass^-1 matrix, where both are symmetric and the mass is positive definite. */
  std::vector<double>
  symmetric_eigenvalues(RealMatrix matrix, RealMatrix mass, std::size_t n);

  /** Replaces @p right_hand_side by the solution. False if the matrix is singular. */
  bool
  solve(ComplexMatrix matrix, std::vector<Complex> &right_hand_side);

  struct Eigensystem
  {
    Eigensystem(ComplexMatrix matrix, std::size_t n);

    std::vector<Complex> values;
    ComplexMatrix left;
    ComplexMatrix right;
  };
} // namespace hereditas::characteristic
