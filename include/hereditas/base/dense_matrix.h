#pragma once

#include <hereditas/base/error.h>

#include <cassert>
#include <complex>
#include <cstddef>
#include <vector>

/** Linear systems, least squares and eigenvalues of dense matrices, by LAPACK. */
namespace hereditas::dense
{
  /** Stored by columns, as LAPACK wants it. */
  template <typename Number>
  struct BasicMatrix
  {
    BasicMatrix(const std::size_t rows, const std::size_t columns)
      : rows(rows)
      , columns(columns)
      , entries(rows * columns)
    {
    }

    Number &
    operator()(const std::size_t row, const std::size_t column)
    {
      assert(row < rows && column < columns && "the entry exists");
      return entries[column * rows + row];
    }

    const Number &
    operator()(const std::size_t row, const std::size_t column) const
    {
      assert(row < rows && column < columns && "the entry exists");
      return entries[column * rows + row];
    }

    std::size_t rows;
    std::size_t columns;
    std::vector<Number> entries;
  };

  using Matrix = BasicMatrix<double>;
  using ComplexMatrix = BasicMatrix<std::complex<double>>;

  /** What divide() and the eigenvalue functions throw if their problem has no answer. */
  class Failure : public RunError
  {
  public:
    using RunError::RunError;
  };

  /** @p denominator^-1 @p numerator. */
  Matrix
  divide(Matrix numerator, Matrix denominator);

  /** Replaces @p right_hand_side by the solution. False if the matrix is singular. */
  bool
  solve(Matrix matrix, std::vector<double> &right_hand_side);
  bool
  solve(ComplexMatrix matrix, std::vector<std::complex<double>> &right_hand_side);

  /**
   * Of the solutions that fit equally well to round-off, the one with the smallest terms. Zero if
   * the matrix is not finite.
   */
  std::vector<double>
  least_squares(Matrix matrix, std::vector<double> right_hand_side);

  std::vector<std::complex<double>>
  eigenvalues(Matrix matrix);

  /** Of @p mass^-1 @p matrix, where both are symmetric and the mass is positive definite. */
  std::vector<double>
  symmetric_eigenvalues(Matrix matrix, Matrix mass);

  /** Overwrites @p diagonal with the eigenvalues of a symmetric tridiagonal matrix. */
  Matrix
  tridiagonal_eigenvectors(std::vector<double> &diagonal, std::vector<double> off_diagonal);

  /** Column j of `left` and of `right` has length 1 and belongs to value j. */
  struct Eigensystem
  {
    explicit Eigensystem(ComplexMatrix matrix);

    std::vector<std::complex<double>> values;
    ComplexMatrix left;
    ComplexMatrix right;
  };
} // namespace hereditas::dense
