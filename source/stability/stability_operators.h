#pragma once

#include <hereditas/base/dense_matrix.h>
#include <hereditas/time/system.h>

namespace hereditas
{
  /** The matrices M, A_0, A_1, ... of a steady system, on the unknowns that are not fixed. */
  class StabilityOperators
  {
  public:
    StabilityOperators(const Space &space, const System &system);

    /** A_k = shares[k].common * B + shares[k].mass * M, for one matrix B. */
    struct Share
    {
      double common;
      double mass;
    };

    /** Empty if there is no such B. */
    std::vector<Share> shares;

    std::size_t n_unknowns;

    /** Whether there is no B. */
    bool
    coupled() const
    {
      return shares.empty();
    }

    /** Whether M and B, or without a B all the matrices, are symmetric. */
    bool
    symmetric() const;

    /** Whether B is a sum of diffusion and Robin matrices with positive weights. */
    bool
    semidefinite() const;

    /** Of M^-1 B. Transposing the matrices changes nothing but the rounding errors. */
    std::vector<std::complex<double>>
    eigenvalues(bool transposed) const;

    /** Estimates of the least and the largest, if B is semidefinite(). */
    std::pair<double, double>
    extreme_eigenvalues() const;

    /** All M^-1 A_k. */
    std::vector<dense::Matrix>
    dense_operators(bool transposed) const;

  private:
    void
    find_shares();

    /** The whole matrix, on every rank. */
    dense::Matrix
    to_dense(const MatrixSum &sum, bool transposed) const;

    /** The largest eigenvalue of @p denominator^-1 @p numerator, by Lanczos' method. */
    double
    largest_eigenvalue(const MatrixSum &numerator, const MatrixSum &denominator) const;

    const Space &space;
    MatrixSum mass;
    std::vector<MatrixSum> operators;
    MatrixSum common;
  };
} // namespace hereditas
