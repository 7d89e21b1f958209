#pragma once

#include <complex>
#include <cstddef>
#include <vector>

/** The small dense problems behind sums of exponentials. */
namespace hereditas::dense
{
  /** Stored by columns. */
  struct Matrix
  {
    Matrix(const std::size_t rows, const std::size_t columns)
      : rows(rows)
      , columns(columns)
      , entries(rows * columns)
    {
    }

    double &
    operator()(const std::size_t row, const std::size_t column)
    {
      return entries[column * rows + row];
    }

    std::size_t rows;
    std::size_t columns;
    std::vector<double> entries;
  };

  /** Overwrites @p diagonal with the eigenvalues of a symmetric tridiagonal matrix. */
  Matrix
  tridiagonal_eigenvectors(std::vector<double> &diagonal, std::vector<double> off_diagonal);

  /** The eigenvalues of @p b^-1 @p a; none if they cannot be computed. */
  std::vector<std::complex<double>>
  pencil_eigenvalues(Matrix a, Matrix b);

  /** Of the solutions that fit equally well to round-off, the one with the smallest terms. */
  std::vector<double>
  least_squares(Matrix matrix, std::vector<double> right_side);
} // namespace hereditas::dense
