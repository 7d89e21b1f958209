#pragma once

#include <hereditas/algebra/sparse_matrix.h>

#include <array>

namespace hereditas
{
  /**
   * A matrix in which groups of adjacent rows repeat, shifted along the diagonal, as they do for
   * constant coefficients on an even mesh. Each different group is stored once, by diagonals, so a
   * product is vectorised and reads little but its vectors. Rows that hardly repeat, as at the
   * border to another rank, count as zero here.
   */
  class Stencils
  {
  public:
    /** Null if too few rows repeat. */
    static std::shared_ptr<const Stencils>
    find(const SparseMatrix &matrix);

    /** y = weight A x + keep y, over the local unknowns. */
    void
    multiply(double weight, const double *x, bool keep, double *y) const;

    /** Whether the same rows repeat in both, so that their entries can be added. */
    bool
    matches(const Stencils &other) const;

    /** As multiply(), for the sum of this and a matching matrix. */
    void
    multiply_sum(double weight,
                 const Stencils &other,
                 double other_weight,
                 const double *x,
                 bool keep,
                 double *y) const;

    /** The rows that were left out, as ranges. */
    std::vector<std::pair<std::size_t, std::size_t>> other_rows;

    static constexpr int group_size = 8;

    /** The entries of a group of rows at one distance from the diagonal. */
    struct alignas(32) Diagonal
    {
      std::array<double, group_size> values;
    };

    /** The range of diagonals of one group of rows; empty if it was left out. */
    struct Group
    {
      unsigned int first_diagonal = 0;
      unsigned int end_diagonal = 0;
    };

  private:
    void
    apply(const std::vector<Diagonal> &entries,
          double weight,
          const double *x,
          bool keep,
          double *y) const;

    int n_rows = 0;
    std::vector<int> offsets;
    std::vector<Diagonal> diagonals;
    std::vector<Group> groups;
  };
} // namespace hereditas
