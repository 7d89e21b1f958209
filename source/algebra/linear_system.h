#pragma once

#include <hereditas/algebra/krylov.h>
#include <hereditas/algebra/sparse_matrix.h>

namespace hereditas
{
  /** Zeroes the entries of @p vector at those of the local indices in @p fixed that it has. */
  void
  zero_fixed(const std::vector<int> &fixed, OwnedVector &vector);

  /**
   * The equations of the free unknowns, and what can be said of a solution without a
   * preconditioner. The matrix and the list of fixed unknowns must outlive it.
   */
  class LinearSystem
  {
  public:
    LinearSystem(const MatrixSum &matrix,
                 const std::vector<int> &fixed,
                 OwnedVector right_hand_side);

    const MatrixSum &
    matrix() const
    {
      return sum;
    }

    const Layout &
    layout() const;

    /** The right-hand side, which is zero at the fixed unknowns. */
    const OwnedVector &
    load() const
    {
      return free_load;
    }

    double
    load_norm() const
    {
      return norm_of_load;
    }

    LinearMap
    product() const;

    OwnedVector
    residual(const OwnedVector &x) const;

    /** Whether the @p residual of @p x is as small as the @p accuracy asks, or as round-off allows.
     */
    bool
    accepts(const OwnedVector &x,
            double norm_of_x,
            const OwnedVector &residual,
            const Accuracy &accuracy);

    /** The change of the product with @p x if each part's diagonal grows by a unit in the last
     * place. */
    OwnedVector
    diagonal_round_off(const OwnedVector &x) const;

  private:
    /** The norm of the product with @p x if none of its terms cancelled. */
    double
    norm_without_cancellation(const OwnedVector &x) const;

    const MatrixSum &sum;
    const std::vector<int> &fixed;
    OwnedVector free_load;
    double norm_of_load;

    /** norm_without_cancellation() over the norm of its argument, once it was needed. */
    std::optional<double> magnitude;
  };
} // namespace hereditas
