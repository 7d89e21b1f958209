#pragma once

#include <hereditas/base/dense_matrix.h>

#include <optional>

#include "characteristic_mode.h"

/*
 * Matrices without common eigenvectors still nearly decouple close to given values z_k of
 * exp(-s lag_k): in the eigenvectors of G_0 + sum_k z_k G_k, the diagonals of the G_k are scalar
 * equations that are right to first order in the z_k.
 */
namespace hereditas::characteristic
{
  using Numbers = std::vector<Complex>;

  /** The z_k at @p s. */
  Numbers
  delay_factors(Complex s, const std::vector<double> &lags);

  /** An eigenpair of G_0 + sum_k z_k G_k, and its scalar equation. */
  struct LocalMode
  {
    Complex eigenvalue;
    Numbers vector;
    Mode mode;
  };

  using LocalModes = std::vector<LocalMode>;

  /** The equation u' + G_0 u + sum_k G_k u(t - lag_k) = 0. The `factors` are the z_k. */
  class CoupledSystem
  {
  public:
    /** The @p matrices are G_0, G_1, ... */
    explicit CoupledSystem(std::vector<dense::Matrix> matrices);

    LocalModes
    decouple(const Numbers &factors) const;

    /** Newton's method for a root and its null vector, which replaces @p vector. */
    std::optional<Complex>
    refine(Complex s, Numbers &vector, const std::vector<double> &lags) const;

    /** The typical size of G_0 + sum_k z_k G_k. */
    double
    size(const Numbers &factors) const;

    /** The number of unknowns. */
    const std::size_t n;

  private:
    /** diagonal I + present G_0 + sum_k factors_k G_k. */
    dense::ComplexMatrix
    combination(Complex diagonal, double present, const Numbers &factors) const;

    std::vector<dense::Matrix> matrices;
    std::vector<double> norms;
  };
} // namespace hereditas::characteristic
