#pragma once

#include <hereditas/algebra/weighted_sum.h>

namespace hereditas
{
  /** The entries of a distributed vector that this rank owns. */
  using OwnedVector = std::vector<double>;

  /** Passes over many vectors work on this many entries at a time, which stay in the fastest cache.
   */
  constexpr std::size_t chunk_size = 256;

  double
  local_dot(const double *a, const double *b, std::size_t n);

  /** The Euclidean length of a short vector that all ranks hold whole. */
  double
  local_length(const OwnedVector &v);

  /** The inner product, over all ranks. */
  double
  dot(const OwnedVector &a, const OwnedVector &b);

  /** For each of the @p vectors, its inner products with the @p basis from @p skipped on, in one
   * pass. */
  std::vector<std::vector<double>>
  dot(const std::vector<OwnedVector> &basis,
      const std::vector<const OwnedVector *> &vectors,
      std::size_t skipped = 0);

  /** y += factor x. */
  void
  add(OwnedVector &y, double factor, const OwnedVector &x);

  void
  scale(OwnedVector &y, double factor);

  /** y = factor y + x. */
  void
  scale_and_add(OwnedVector &y, double factor, const OwnedVector &x);

  /** y = a b, entry by entry. */
  void
  multiply_entries(const OwnedVector &a, const OwnedVector &b, OwnedVector &y);

  /** y[indices[i]] = values[i]. */
  void
  scatter(const OwnedVector &values, const std::vector<int> &indices, OwnedVector &y);

  class Combination : public WeightedSum<OwnedVector>
  {
  public:
    using WeightedSum::WeightedSum;

    /** Computes the sum in one pass. @p result has its final size and is not one of the vectors. */
    void
    evaluate(OwnedVector &result) const;

    /** Computes @p n entries from @p first on. */
    void
    evaluate(std::size_t first, std::size_t n, double *result) const;
  };

  /**
   * Computes the @p sums, of @p size entries each, in one pass over the vectors that they share. A
   * result lies in its entry of the @p buffers, unless the sum is just one vector.
   */
  std::vector<const OwnedVector *>
  evaluate(const std::vector<Combination> &sums,
           std::size_t size,
           std::vector<OwnedVector> &buffers);
} // namespace hereditas
