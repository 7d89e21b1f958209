#pragma once

#include <complex>
#include <cstddef>
#include <vector>

/** BLAS and LAPACK on small matrices, which are stored by rows. */
namespace hereditas::dense
{
  enum class Form
  {
    plain,
    transposed
  };

  /** c = a b + keep c, where c is @p rows by @p columns and the sum runs over @p inner terms. */
  void
  multiply(std::size_t rows,
           std::size_t columns,
           std::size_t inner,
           const double *a,
           Form form_a,
           const double *b,
           Form form_b,
           double *c,
           double keep = 0.);

  /** Replaces @p right_hand_side by the solution. False if the matrix is singular. */
  bool
  solve(std::vector<double> matrix, std::vector<double> &right_hand_side);

  std::vector<std::complex<double>>
  eigenvalues(std::vector<double> matrix, std::size_t n);
} // namespace hereditas::dense
