#include <hereditas/base/lapack.h>

#include <algorithm>
#include <cmath>

#include "preconditioner.h"

namespace hereditas
{
  namespace
  {
    class BandedSolver : public Preconditioner
    {
    public:
      bool
      set_up(const SparseMatrix &matrix) override
      {
        const Pattern &pattern = *matrix.pattern;
        size = pattern.n_rows();
        width = 0;
        for (int row = 0; row < size; ++row)
          width = std::max(width, row - pattern.columns[pattern.row_start[row]]);

        // Pivoting needs room for `width` more diagonals.
        const int stride = 3 * width + 1;
        factors.assign(static_cast<std::size_t>(stride) * size, 0.);
        for (int row = 0; row < size; ++row)
          for (std::size_t j = pattern.row_start[row]; j < pattern.row_start[row + 1]; ++j)
            diagonal_of(pattern.columns[j])[row - pattern.columns[j]] = matrix.values()[j];
        pivots.resize(size);
        int info = 0;
        dgbtrf_(&size, &size, &width, &width, factors.data(), &stride, pivots.data(), &info);
        return info == 0;
      }

      bool
      is_clearly_regular() const override
      {
        double smallest = HUGE_VAL, largest = 0.;
        for (int j = 0; j < size; ++j)
          {
            const double pivot = std::abs(factors[j * (3 * std::size_t(width) + 1) + 2 * width]);
            smallest = std::min(smallest, pivot);
            largest = std::max(largest, pivot);
          }
        // A pivot that should be zero holds the round-off of all rows before it.
        return smallest > 1e-8 * largest;
      }

      // LAPACK's own substitution calls BLAS for each column, which costs more than a narrow band.
      void
      apply(const OwnedVector &right_hand_side, OwnedVector &x) override
      {
        x = right_hand_side;
        for (int j = 0; j < size; ++j)
          {
            std::swap(x[j], x[pivots[j] - 1]);
            const double *column = diagonal_of(j);
            const double value = x[j];
            for (int i = 1; i <= std::min(width, size - 1 - j); ++i)
              x[j + i] -= column[i] * value;
          }
        for (int j = size - 1; j >= 0; --j)
          {
            const double *column = diagonal_of(j);
            const double value = x[j] /= column[0];
            for (int i = 1; i <= std::min(2 * width, j); ++i)
              x[j - i] -= column[-i] * value;
          }
      }

      double
      setup_cost() const override
      {
        return 1.;
      }

      std::string
      name() const override
      {
        return "banded LU";
      }

    private:
      double *
      diagonal_of(const std::size_t column)
      {
        return &factors[column * (3 * width + 1) + 2 * width];
      }

      int size = 0;
      int width = 0;
      std::vector<double> factors;
      std::vector<int> pivots;
    };
  } // namespace

  std::unique_ptr<Preconditioner>
  make_banded_solver()
  {
    return std::make_unique<BandedSolver>();
  }
} // namespace hereditas
