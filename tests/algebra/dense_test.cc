#include <hereditas/base/dense_matrix.h>

#include <gtest/gtest.h>

#include <cmath>

namespace
{
  using namespace hereditas::dense;
  using Complex = std::complex<double>;

  template <typename Number = double>
  BasicMatrix<Number>
  two_by_two(const Number a, const Number b, const Number c, const Number d)
  {
    BasicMatrix<Number> matrix(2, 2);
    matrix.entries = {a, c, b, d};
    return matrix;
  }

  TEST(DenseMatrices, DivideFromTheLeft)
  {
    const Matrix quotient = divide(two_by_two(7., 10., 3., 4.), two_by_two(1., 2., 0., 1.));
    EXPECT_EQ(quotient.entries, two_by_two(1., 2., 3., 4.).entries);
    EXPECT_THROW(divide(quotient, two_by_two(1., 2., 2., 4.)), Failure);
  }

  TEST(DenseMatrices, SolveRealSystems)
  {
    std::vector<double> x{5., 8.};
    ASSERT_TRUE(solve(two_by_two(1., 2., 0., 4.), x));
    EXPECT_EQ(x, (std::vector<double>{1., 2.}));
    EXPECT_FALSE(solve(two_by_two(1., 2., 2., 4.), x));
  }

  TEST(DenseMatrices, SolveComplexSystems)
  {
    const Complex i(0., 1.);
    std::vector<Complex> x{0., 2. * i};
    ASSERT_TRUE(solve(two_by_two<Complex>(1., i, 0., 2.), x));
    EXPECT_EQ(x, (std::vector<Complex>{1., i}));
    EXPECT_FALSE(solve(two_by_two<Complex>(1., i, i, -1.), x));
  }

  TEST(DenseMatrices, LeastSquaresShareAmongEqualColumns)
  {
    for (const double x : least_squares(two_by_two(1., 1., 1., 1.), {1., 3.}))
      EXPECT_NEAR(x, 1., 1e-14);
  }

  TEST(DenseMatrices, HaveTheirKnownEigenvalues)
  {
    EXPECT_LT(std::abs(eigenvalues(two_by_two(1., -4., 1., 1.)).at(0) - Complex(1., 2.)), 1e-14);
    const std::vector<double> values =
      symmetric_eigenvalues(two_by_two(1., -1., -1., 1.), two_by_two(2., 1., 1., 2.));
    EXPECT_NEAR(values.at(0), 0., 1e-14);
    EXPECT_NEAR(values.at(1), 2., 1e-14);
  }

  TEST(DenseMatrices, HaveNoEigenvaluesUnlessTheyAreFinite)
  {
    for (const double bad : {HUGE_VAL, std::nan("")})
      {
        EXPECT_THROW(eigenvalues(two_by_two(1., bad, 3., 4.)), Failure);
        EXPECT_THROW(symmetric_eigenvalues(two_by_two(bad, 1., 1., 1.), two_by_two(1., 0., 0., 1.)),
                     Failure);
        EXPECT_THROW(Eigensystem(two_by_two<Complex>(1., {0., bad}, 3., 4.)), Failure);
      }
  }
} // namespace
