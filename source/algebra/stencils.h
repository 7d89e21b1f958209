#pragma once

#include <hereditas/algebra/sparse_matrix.h>

#include <array>

namespace hereditas
{
  /**
   * A matrix in which groups of adjacent rows repeat, shifted along the diagonal, as they do for
   * constant coefficients on an even mesh. Each different group is stored once, by diagonals, so a
   * product is vectorised and reads little but its vectors.
   */
  class Stencils
  {
  public:
    /** Null if too few rows repeat. */
    static std::shared_ptr<const Stencils>
    compress(const SparseMatrix &matrix);

    /** y += weight A x, over the local unknowns. */
    void
    add_product(double weight, const double *x, double *y) const;

    static constexpr int group_size = 8;

    /** The entries of a group of rows at one distance from the diagonal. */
    struct Diagonal
    {
      int offset;
      std::array<double, group_size> values;
    };

    /** The range of diagonals of one group of rows. */
    struct Group
    {
      unsigned int first_diagonal;
      unsigned int end_diagonal;
    };

  private:
    int n_rows = 0;
    std::vector<Diagonal> diagonals;
    std::vector<Group> groups;
  };
} // namespace hereditas
