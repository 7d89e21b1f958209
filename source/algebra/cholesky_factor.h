#pragma once

#include <hereditas/algebra/sparse_matrix.h>

#include <algorithm>
#include <variant>

struct cholmod_factor_struct;

namespace hereditas
{
  /**
   * A supernodal Cholesky factor on CHOLMOD's analysis, computed by the multifrontal method. On 2D
   * meshes CHOLMOD's own numerical phases spend most of their time in OpenMP and BLAS calls on tiny
   * blocks. Here each supernode [D; B] is kept as [D^-1; -B D^-1], so that both substitutions are
   * plain products that stream through memory once.
   */
  class CholeskyFactor
  {
  public:
    explicit CholeskyFactor(const cholmod_factor_struct &analysis);

    /** False if the symmetric @p matrix is not positive definite. A @p rounded factor is stored as
     * floats. */
    bool
    factorize(const SparseMatrix &matrix, bool rounded);

    void
    solve(const OwnedVector &right_hand_side, OwnedVector &solution);

    /** Adjacent columns of the factor that have the same rows. */
    struct Supernode
    {
      int first_column;
      int width;
      int height;
      std::size_t first_row;
    };

    /** Substitution takes this many rows at a time. */
    static constexpr int strip = 8;

    /** The columns that are not zero in the strip that starts at @p row. */
    static int
    columns_in(const Supernode &node, const int row)
    {
      return std::min(node.width, row + strip);
    }

  private:
    template <typename Number>
    bool
    factorize_into(const SparseMatrix &matrix);

    std::vector<Supernode> supernodes;

    /** Of each supernode in turn, filled up to whole strips with the index after the last unknown.
     */
    std::vector<int> rows;

    /** Strip after strip, each by columns, without the zero blocks above the diagonal. */
    std::variant<std::vector<double>, std::vector<float>> values;
    std::size_t n_values = 0;

    std::vector<int> permutation;
    std::vector<double> x, work;
  };
} // namespace hereditas
