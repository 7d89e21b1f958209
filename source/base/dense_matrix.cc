#include <hereditas/base/dense_matrix.h>
#include <hereditas/base/lapack.h>

#include <algorithm>
#include <cmath>
#include <string>

namespace hereditas::dense
{
  namespace
  {
    using Complex = std::complex<double>;

    constexpr int one = 1;

    /** Enough for LAPACK's blocked algorithms on @p columns columns. */
    int
    workspace_size(const int columns)
    {
      return 70 * (columns + 1);
    }

    template <typename Number>
    bool
    fits(const BasicMatrix<Number> &matrix, const std::size_t n)
    {
      return matrix.rows == n && matrix.columns == n;
    }

    template <typename Number>
    bool
    is_finite(const BasicMatrix<Number> &matrix)
    {
      return std::all_of(matrix.entries.begin(), matrix.entries.end(), [](const Number entry) {
        return std::isfinite(std::real(entry)) && std::isfinite(std::imag(entry));
      });
    }

    /** Given such entries, LAPACK's eigenvalue routines return NaN or end the program. */
    template <typename Number>
    void
    require_finite(const BasicMatrix<Number> &matrix)
    {
      if (!is_finite(matrix))
        throw Failure("a matrix has entries that are not finite");
    }

    void
    check(const int info, const std::string &routine)
    {
      if (info != 0)
        throw Failure("LAPACK's " + routine + " gave up with the code " + std::to_string(info));
    }
  } // namespace

  Matrix
  divide(Matrix numerator, Matrix denominator)
  {
    assert(fits(denominator, numerator.rows) && "the denominator is square and fits");
    const int n = numerator.rows, columns = numerator.columns;
    if (n == 0)
      return numerator;
    std::vector<int> pivots(n);
    int info = 0;
    dgesv_(&n, &columns, denominator.entries.data(), &n, pivots.data(), numerator.entries.data(),
           &n, &info);
    check(info, "dgesv");
    return numerator;
  }

  bool
  solve(Matrix matrix, std::vector<double> &right_hand_side)
  {
    assert(fits(matrix, right_hand_side.size()) && "the matrix is square and fits the vector");
    const int n = matrix.rows;
    if (n == 0)
      return true;
    std::vector<int> pivots(n);
    int info = 0;
    dgesv_(&n, &one, matrix.entries.data(), &n, pivots.data(), right_hand_side.data(), &n, &info);
    return info == 0;
  }

  bool
  solve(ComplexMatrix matrix, std::vector<Complex> &right_hand_side)
  {
    assert(fits(matrix, right_hand_side.size()) && "the matrix is square and fits the vector");
    const int n = matrix.rows;
    std::vector<int> pivots(n);
    int info = 0;
    zgesv_(&n, &one, matrix.entries.data(), &n, pivots.data(), right_hand_side.data(), &n, &info);
    return info == 0;
  }

  std::vector<double>
  least_squares(Matrix matrix, std::vector<double> right_hand_side)
  {
    assert(right_hand_side.size() == matrix.rows && "each row has a right-hand side");
    const int m = matrix.rows, n = matrix.columns;
    if (n == 0 || !is_finite(matrix))
      return std::vector<double>(n);

    std::vector<double> scales(n, 1e-300);
    for (int j = 0; j < n; ++j)
      {
        for (int i = 0; i < m; ++i)
          scales[j] = std::max(scales[j], std::abs(matrix(i, j)));
        const double factor = 1. / scales[j];
        for (int i = 0; i < m; ++i)
          matrix(i, j) *= factor;
      }

    const int length = std::max(m, n), size = workspace_size(n);
    const double smallest_singular_value = 1e-15;
    std::vector<int> pivots(n);
    std::vector<double> work(size);
    int rank = 0, info = 0;
    right_hand_side.resize(length);
    dgelsy_(&m, &n, &one, matrix.entries.data(), &m, right_hand_side.data(), &length, pivots.data(),
            &smallest_singular_value, &rank, work.data(), &size, &info);

    right_hand_side.resize(n);
    for (int j = 0; j < n; ++j)
      right_hand_side[j] /= scales[j];
    return right_hand_side;
  }

  std::vector<Complex>
  eigenvalues(Matrix matrix)
  {
    assert(fits(matrix, matrix.rows) && "the matrix is square");
    const int n = matrix.rows, size = workspace_size(n);
    if (n == 0)
      return {};
    require_finite(matrix);
    std::vector<double> real(n), imaginary(n), work(size);
    int info = 0;
    dgeev_("N", "N", &n, matrix.entries.data(), &n, real.data(), imaginary.data(), nullptr, &one,
           nullptr, &one, work.data(), &size, &info);
    check(info, "dgeev");

    std::vector<Complex> values(n);
    for (int i = 0; i < n; ++i)
      values[i] = {real[i], imaginary[i]};
    return values;
  }

  std::vector<double>
  symmetric_eigenvalues(Matrix matrix, Matrix mass)
  {
    require_finite(matrix);
    require_finite(mass);
    assert(fits(matrix, mass.rows) && fits(mass, mass.rows) && "both are square, of one size");
    const int n = matrix.rows, size = workspace_size(n), problem_type = 1;
    std::vector<double> values(n), work(size);
    int info = 0;
    dsygv_(&problem_type, "N", "L", &n, matrix.entries.data(), &n, mass.entries.data(), &n,
           values.data(), work.data(), &size, &info);
    check(info, "dsygv");
    return values;
  }

  Matrix
  tridiagonal_eigenvectors(std::vector<double> &diagonal, std::vector<double> off_diagonal)
  {
    const int n = diagonal.size();
    Matrix vectors(n, n);
    std::vector<double> work(workspace_size(n));
    int info = 0;
    dstev_("V", &n, diagonal.data(), off_diagonal.data(), vectors.entries.data(), &n, work.data(),
           &info);
    check(info, "dstev");
    return vectors;
  }

  Eigensystem::Eigensystem(ComplexMatrix matrix)
    : values(matrix.rows)
    , left(matrix.rows, matrix.rows)
    , right(matrix.rows, matrix.rows)
  {
    require_finite(matrix);
    const int n = matrix.rows, size = workspace_size(n);
    std::vector<Complex> work(size);
    std::vector<double> real_work(2 * n);
    int info = 0;
    zgeev_("V", "V", &n, matrix.entries.data(), &n, values.data(), left.entries.data(), &n,
           right.entries.data(), &n, work.data(), &size, real_work.data(), &info);
    check(info, "zgeev");
  }
} // namespace hereditas::dense
