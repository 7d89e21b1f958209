#pragma once

#include <hereditas/algebra/vector.h>
#include <hereditas/kernel/kernel.h>

namespace hereditas
{
  /**
   * The solution on one interval of time: a sum of stored vectors, each times a polynomial in the
   * local time s, which runs from 0 to 1.
   */
  struct Piece
  {
    /** Coefficients of 1, s, s^2, ... */
    using Polynomial = std::array<double, max_moment + 1>;

    struct Node
    {
      const OwnedVector *vector;
      Polynomial polynomial;
    };

    /** The polynomial on @p start to @p end that takes the @p values at the @p times. */
    static Piece
    interpolating(double start,
                  double end,
                  const std::vector<double> &times,
                  const std::vector<const OwnedVector *> &values);

    double
    length() const
    {
      return end - start;
    }

    Combination
    value(double time) const;

    Piece
    derivative() const;

    /** The same function on a part of the interval. */
    Piece
    restricted(double from, double to) const;

    /** The Hermite interpolant that keeps the values at both ends and the slope at the end. */
    Piece
    with_initial_slope(const Combination &slope) const;

    /** Adds the integral against a weight function, given by its @p moments, to @p sum. */
    void
    integrate(const Moments &moments, Combination &sum) const;

    double start = 0.;
    double end = 0.;
    unsigned int degree = 0;
    std::vector<Node> nodes;
  };
} // namespace hereditas
