#include "kernel_lapack.h"

#include <hereditas/base/lapack.h>

#include <algorithm>
#include <cmath>

namespace hereditas::dense
{
  namespace
  {
    constexpr int one = 1;

    /** Enough for LAPACK's blocked algorithms on @p columns columns. */
    int
    workspace_size(const int columns)
    {
      return 70 * (columns + 1);
    }

    bool
    is_finite(const Matrix &matrix)
    {
      return std::all_of(matrix.entries.begin(), matrix.entries.end(),
                         [](const double entry) { return std::isfinite(entry); });
    }
  } // namespace

  Matrix
  tridiagonal_eigenvectors(std::vector<double> &diagonal, std::vector<double> off_diagonal)
  {
    const int n = diagonal.size();
    Matrix vectors(n, n);
    std::vector<double> work(workspace_size(n));
    int info = 0;
    dstev_("V", &n, diagonal.data(), off_diagonal.data(), vectors.entries.data(), &n, work.data(),
           &info, 1);
    return vectors;
  }

  std::vector<std::complex<double>>
  pencil_eigenvalues(Matrix a, Matrix b)
  {
    const int n = a.rows;
    if (n == 0)
      return {};

    // Unlike QZ, elimination and balanced QR keep small eigenvalues beside huge ones.
    std::vector<int> pivots(n);
    int info = 0;
    dgesv_(&n, &n, b.entries.data(), &n, pivots.data(), a.entries.data(), &n, &info);
    if (info != 0 || !is_finite(a))
      return {};

    const int size = workspace_size(n);
    std::vector<double> real(n), imaginary(n), work(size);
    dgeev_("N", "N", &n, a.entries.data(), &n, real.data(), imaginary.data(), nullptr, &one,
           nullptr, &one, work.data(), &size, &info, 1, 1);

    std::vector<std::complex<double>> eigenvalues(info == 0 ? n : 0);
    for (std::size_t i = 0; i < eigenvalues.size(); ++i)
      eigenvalues[i] = {real[i], imaginary[i]};
    return eigenvalues;
  }

  std::vector<double>
  least_squares(Matrix matrix, std::vector<double> right_side)
  {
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
    right_side.resize(length);
    dgelsy_(&m, &n, &one, matrix.entries.data(), &m, right_side.data(), &length, pivots.data(),
            &smallest_singular_value, &rank, work.data(), &size, &info);

    right_side.resize(n);
    for (int j = 0; j < n; ++j)
      right_side[j] /= scales[j];
    return right_side;
  }
} // namespace hereditas::dense
