#pragma once

#include <hereditas/base/dense_matrix.h>

#include "exponential_weights.h"

namespace hereditas
{
  /**
   * Finds the rates of a kernel by the matrix pencil method on uneven ages.
   *
   * If K is a sum of r exponentials, the matrix K(a_i + a_j) has rank r, and the rates are the
   * eigenvalues of the pencil -K'(a_i + a_j), K(a_i + a_j) on any r independent rows and columns.
   * For any other kernel, Gaussian elimination with complete pivoting picks the ages that matter
   * most, and its pivots estimate the error of stopping at each rank. Unlike singular vectors,
   * single ages do not mix scales, so rates that are many decades apart all come out accurately.
   */
  class RateFinder
  {
  public:
    /**
     * The a_i are the increasing @p half_ages. Errors at the age 2 a_i count relative to entry i of
     * @p sizes. Elimination ends at the pivot @p smallest.
     */
    RateFinder(KernelFunction kernel,
               std::vector<double> half_ages,
               const std::vector<double> &sizes,
               double smallest);

    std::size_t
    max_rank() const
    {
      return rows.size();
    }

    /** The largest entry, relative to the kernel's scale there, that is left at @p rank. */
    double
    remainder(std::size_t rank) const;

    /** The first rank with a remainder of at most @p level, or else max_rank(). */
    std::size_t
    rank_for(double level) const;

    /** None if the pencil of this @p rank is singular. */
    Rates
    rates(std::size_t rank) const;

  private:
    /** Sets the scales, and returns the matrix with its rows and columns multiplied by them. */
    dense::Matrix
    scaled_matrix(const std::vector<double> &sizes);

    KernelFunction kernel;
    KernelFunction slope;
    std::vector<double> half_ages;
    std::vector<double> scales;
    std::vector<std::size_t> rows;
    std::vector<std::size_t> columns;
    std::vector<double> remainders;
  };

  /** How spread_clusters() treats rates. Distances are in units of one over a rate's lifetime. */
  struct Spreading
  {
    /** Rates closer than this form a cluster. */
    double reach;

    /** The distance between the rates that replace a cluster. */
    double spacing;

    /** A cluster gains so many rates. */
    unsigned int extra;
  };

  /**
   * A factor age^m in a kernel shows as m + 1 nearly equal rates, whose weights would cancel
   * badly. This replaces each such cluster by rates that differ in their frequency alone.
   */
  Rates
  spread_clusters(const Rates &rates, double oldest_age, const Spreading &spreading);
} // namespace hereditas
