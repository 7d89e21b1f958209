#pragma once

#include <hereditas/basis/basis.h>

#include <vector>

namespace hereditas
{
  /** A small square band matrix that represents a differential operator in the Bernstein basis. */
  class OperationalMatrix
  {
  public:
    /** Calls @p entry (i, j) wherever |i - j| <= @p half_bandwidth. */
    template <typename Entry>
    OperationalMatrix(const unsigned int size,
                      const unsigned int half_bandwidth,
                      const Entry &entry)
      : n_rows(size)
      , reach(half_bandwidth)
      , band(size * (2 * reach + 1))
    {
      for (unsigned int i = 0; i < size; ++i)
        for (unsigned int j = i - std::min(i, reach); j < size && j <= i + reach; ++j)
          band[index(i, j)] = entry(i, j);
    }

    unsigned int
    size() const
    {
      return n_rows;
    }

    unsigned int
    half_bandwidth() const
    {
      return reach;
    }

    /** Zero outside the band. */
    double
    operator()(const unsigned int i, const unsigned int j) const
    {
      return i <= j + reach && j <= i + reach ? band[index(i, j)] : 0.;
    }

  private:
    unsigned int
    index(const unsigned int i, const unsigned int j) const
    {
      return i * (2 * reach + 1) + (reach + j - i);
    }

    unsigned int n_rows, reach;
    std::vector<double> band;
  };

  /** D_p on an interval of the given length: the p-th derivative of B_i is sum_j (D_p)_ij B_j. */
  OperationalMatrix
  bernstein_derivative_matrix(unsigned int degree, unsigned int p, double length = 1.);

  /**
   * The pentadiagonal Petrov-Galerkin matrix of -diffusion u'' + velocity u' + reaction u. Entry
   * (i, j) tests B_j with psi_i: by duality, it is coefficient i of the image of B_j.
   */
  OperationalMatrix
  bernstein_operator(unsigned int degree,
                     double diffusion,
                     double velocity,
                     double reaction,
                     double length);

  /** The same with zero boundary values, so without index 0 and @p degree, which is at least 2. */
  OperationalMatrix
  dual_bernstein_operator(unsigned int degree,
                          double diffusion,
                          double velocity,
                          double reaction,
                          double length);

  /**
   * The order of the Caputo derivative above which the Petrov-Galerkin method has growing modes:
   * 2 (1 - max |arg lambda| / pi) over the eigenvalues of dual_bernstein_operator().
   */
  double
  critical_order(unsigned int degree,
                 double diffusion,
                 double velocity,
                 double reaction,
                 double length);

  /**
   * The polynomials psi_i on [0, 1] with (B_i, psi_j) = delta_ij. They are large and oscillate, so
   * they are kept as sums of Legendre polynomials: their Bernstein form cancels twice the digits.
   */
  class DualBernstein
  {
  public:
    /** Throws std::invalid_argument unless @p degree is 1 to 20. */
    explicit DualBernstein(unsigned int degree);

    /** Where moments() needs its integrand: max(20, degree + 6) Gauss points. */
    const std::vector<double> &
    points() const;

    /**
     * (v, psi_i) for i = 0, ..., degree: the Bernstein coefficients of the L2 projection of v. They
     * are the same on an interval of any length.
     */
    std::vector<double>
    moments(const double *values_at_points) const;

    /** psi_i(s) for i = 0, ..., degree. */
    std::vector<double>
    values(double s) const;

    /** d_ij in psi_i = sum_j d_ij B_j. */
    double
    coefficient(unsigned int i, unsigned int j) const;

  private:
    /** Row i expands psi_i in the Legendre polynomials P_k(2 s - 1). */
    std::vector<Basis::ExtendedValues> legendre_coefficients;

    std::vector<double> gauss_points;

    /** For each Gauss point, its weight times every psi_i. */
    std::vector<Basis::ExtendedValues> weighted_values;
  };
} // namespace hereditas
