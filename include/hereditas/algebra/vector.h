#pragma once

#include <cstddef>
#include <vector>

namespace hereditas
{
  /** The entries of a distributed vector that this rank owns. */
  using Vector = std::vector<double>;

  /** Passes over many vectors work on this many entries at a time, which stay in the fastest cache.
   */
  constexpr std::size_t chunk_size = 256;

  double
  local_dot(const double *a, const double *b, std::size_t n);

  /** The inner product, over all ranks. */
  double
  dot(const Vector &a, const Vector &b);

  /** For each of the @p vectors, its inner products with the @p basis from @p skipped on, in one
   * pass. */
  std::vector<std::vector<double>>
  dot(const std::vector<Vector> &basis,
      const std::vector<const Vector *> &vectors,
      std::size_t skipped = 0);

  /** y += factor x. */
  void
  add(Vector &y, double factor, const Vector &x);

  void
  scale(Vector &y, double factor);

  /** y[indices[i]] = values[i]. */
  void
  scatter(const Vector &values, const std::vector<int> &indices, Vector &y);

  /** A weighted sum of vectors that is not yet computed. The vectors must outlive it. */
  class Combination
  {
  public:
    struct Entry
    {
      double weight;
      const Vector *vector;
    };

    Combination() = default;

    explicit Combination(const Vector &vector)
      : list{{1., &vector}}
    {
    }

    void
    add(double weight, const Vector &vector);
    void
    add(double factor, const Combination &other);

    double
    weight_of(const Vector &vector) const;

    /** Puts @p replacement in the place of @p vector. */
    void
    substitute(const Vector &vector, const Combination &replacement);

    /** Computes the sum in one pass. @p result has its final size and is not one of the vectors. */
    void
    evaluate(Vector &result) const;

    /** Computes @p n entries from @p first on. */
    void
    evaluate(std::size_t first, std::size_t n, double *result) const;

    const std::vector<Entry> &
    entries() const
    {
      return list;
    }

  private:
    std::vector<Entry> list;
  };

  /**
   * Computes the @p sums, of @p size entries each, in one pass over the vectors that they share. A
   * result lies in its entry of the @p buffers, unless the sum is just one vector.
   */
  std::vector<const Vector *>
  evaluate(const std::vector<Combination> &sums, std::size_t size, std::vector<Vector> &buffers);
} // namespace hereditas
