#include <hereditas/basis/gauss.h>
#include <hereditas/basis/spline.h>

#include <gtest/gtest.h>

#include <numeric>

#include "sampling.h"
#include "support/published_tables.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::test;
  using Matrix = std::vector<std::vector<double>>;

  /** The mass (order 0) or stiffness (1) matrix on unit cells, without the two end splines. */
  Matrix
  interior_matrix(const unsigned int degree, const unsigned int n_cells, const unsigned int order)
  {
    const unsigned int n = n_cells + degree - 2;
    Matrix matrix(n, std::vector<double>(n));
    const auto rule = gauss_rule(degree + 1);
    for (unsigned int cell = 0; cell < n_cells; ++cell)
      for (unsigned int q = 0; q <= degree; ++q)
        {
          const auto values = values_at(SplineBasis(degree, n_cells, cell), rule.points[q], order);
          for (unsigned int i = std::max(cell, 1U); i <= std::min(cell + degree, n); ++i)
            for (unsigned int j = std::max(cell, 1U); j <= std::min(cell + degree, n); ++j)
              matrix[i - 1][j - 1] += rule.weights[q] * values[i - cell] * values[j - cell];
        }
    return matrix;
  }

  /** Bisects on the largest shift for which shift * mass - stiffness is not positive definite. */
  double
  largest_eigenvalue(const Matrix &stiffness, const Matrix &mass)
  {
    const auto is_above = [&](const double shift) {
      Matrix a = mass;
      for (unsigned int i = 0; i < a.size(); ++i)
        {
          for (unsigned int j = 0; j < a.size(); ++j)
            a[i][j] = shift * mass[i][j] - stiffness[i][j];
          for (unsigned int k = 0; k < i; ++k)
            for (unsigned int j = k + 1; j < a.size(); ++j)
              a[i][j] -= a[i][k] / a[k][k] * a[k][j];
          if (a[i][i] <= 0)
            return false;
        }
      return true;
    };
    double lower = 0;
    for (int bit = 5; bit > -30; --bit)
      if (!is_above(lower + std::ldexp(1., bit)))
        lower += std::ldexp(1., bit);
    return lower;
  }

  TEST(SplineFunctions, LinearMatricesAreAsPrinted)
  {
    const Matrix mass = interior_matrix(1, 6, 0);
    const Matrix stiffness = interior_matrix(1, 6, 1);
    for (int i = 0; i < 5; ++i)
      for (int j = 0; j < 5; ++j)
        {
          const int adjacent = std::abs(i - j) == 1 ? 1 : 0;
          EXPECT_NEAR(6 * mass[i][j], i == j ? 4 : adjacent, 1e-14);
          EXPECT_NEAR(stiffness[i][j], i == j ? 2 : -adjacent, 1e-14);
        }
  }

  TEST(SplineFunctions, CubicMatricesAreAsPrinted)
  {
    // Lubo and Duressa use Q_0 - 4 Q_(-1), Q_1 - Q_(-1), Q_2, ..., with knot values 1, 4, 1. Their
    // coefficients in the open splines N_1, N_2, ... follow from slope and curvature at x = 0.
    const auto in_printed_basis = [](const Matrix &matrix, const int i, const int j) {
      const auto row = [&](const int k) {
        return j == 0 ? 4 * matrix[k][0] :
               j == 1 ? 2 * matrix[k][0] + 6 * matrix[k][1] :
                        6 * matrix[k][j];
      };
      return i == 0 ? 4 * row(0) : i == 1 ? 2 * row(0) + 6 * row(1) : 6 * row(i);
    };
    const Matrix printed_mass{{496, 773, 116, 1, 0, 0, 0},
                              {773, 2296, 1190, 120, 1, 0, 0},
                              {116, 1190, 2416, 1191, 120, 1, 0},
                              {1, 120, 1191, 2416, 1191, 120, 1}};
    const Matrix printed_stiffness{{80, 43, -20, -1, 0, 0, 0},
                                   {43, 104, -14, -24, -1, 0, 0},
                                   {-20, -14, 80, -15, -24, -1, 0},
                                   {-1, -24, -15, 80, -15, -24, -1}};
    const Matrix mass = interior_matrix(3, 11, 0);
    const Matrix stiffness = interior_matrix(3, 11, 1);
    for (int i = 0; i < 4; ++i)
      for (int j = 0; j < 7; ++j)
        {
          EXPECT_NEAR(140 * in_printed_basis(mass, i, j), printed_mass[i][j], 1e-11);
          EXPECT_NEAR(10 * in_printed_basis(stiffness, i, j) / 3, printed_stiffness[i][j], 1e-12);
        }
  }

  TEST(SplineFunctions, CubicSpectrumMatchesTheTable)
  {
    for (const PublishedRow &row : published_rows("delay-cubic-spline", "spectrum"))
      {
        const unsigned int n_cells = row.resolution.at("cells");
        EXPECT_TRUE(reproduces(
          row, largest_eigenvalue(interior_matrix(3, n_cells, 1), interior_matrix(3, n_cells, 0))));
      }
  }

  TEST(SplineFunctions, AreASmoothPartitionOfUnity)
  {
    for (unsigned int degree = 1; degree <= 10; ++degree)
      for (const unsigned int n_cells : {2, 3, 7, 25})
        for (unsigned int cell = 1; cell < n_cells; ++cell)
          {
            const SplineBasis basis(degree, n_cells, cell);
            const auto values = values_at(basis, 0.3);
            EXPECT_NEAR(std::accumulate(values.begin(), values.end(), 0.), 1., 1e-15);
            for (unsigned int order = 0; order < degree; ++order)
              {
                const auto left = values_at(SplineBasis(degree, n_cells, cell - 1), 1., order);
                const auto right = values_at(basis, 0., order);
                for (unsigned int i = 0; i <= degree; ++i)
                  EXPECT_NEAR(right[i], i < degree ? left[i + 1] : 0.,
                              1e-15 * std::pow(degree, order));
              }
          }
  }

  TEST(SplineFunctions, AreBernsteinOnASingleCell)
  {
    for (unsigned int degree = 1; degree <= 10; ++degree)
      for (unsigned int order = 0; order <= 4; ++order)
        {
          const auto spline = values_at(SplineBasis(degree, 1, 0), 0.3, order);
          const auto bernstein = values_at(BezierBasis(BezierKind::polynomial, degree), 0.3, order);
          for (unsigned int i = 0; i <= degree; ++i)
            EXPECT_NEAR(spline[i], bernstein[i], 1e-15 * std::pow(degree, order));
        }
  }

  TEST(SplineFunctions, RepresentativeIsTheFirstCellWithTheSameFunctions)
  {
    for (unsigned int degree = 1; degree <= 10; ++degree)
      for (unsigned int n_cells = 1; n_cells <= 23; ++n_cells)
        {
          std::map<std::vector<double>, unsigned int> first_cell;
          for (unsigned int cell = 0; cell < n_cells; ++cell)
            EXPECT_EQ(representative_spline_cell(degree, n_cells, cell),
                      first_cell.emplace(values_at(SplineBasis(degree, n_cells, cell), 0.3), cell)
                        .first->second);
          EXPECT_EQ(first_cell.size(), std::min(n_cells, 2 * degree - 1));
        }
  }

  TEST(SplineFunctions, RefuseValuesOutOfRange)
  {
    EXPECT_THROW(SplineBasis(0, 4, 0), std::invalid_argument);
    EXPECT_THROW(SplineBasis(11, 4, 0), std::invalid_argument);
    EXPECT_THROW(SplineBasis(3, 4, 4), std::invalid_argument);
  }
} // namespace
