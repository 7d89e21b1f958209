#pragma once

#include <hereditas/algebra/linear_solver.h>

namespace hereditas
{
  /**
   * Arnoldi's estimates of the outer eigenvalues of denominator^-1 numerator, with solves to the
   * relative @p tolerance. It works in the inner product of the @p mass if that is symmetric, in
   * which a symmetric operator has real estimates.
   */
  std::vector<std::complex<double>>
  quotient_ritz_values(LinearSolver &solver,
                       const MatrixSum &numerator,
                       const MatrixSum &denominator,
                       const MatrixSum &mass,
                       unsigned int n_steps,
                       double tolerance);
} // namespace hereditas
