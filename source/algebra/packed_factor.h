#pragma once

#include <hereditas/algebra/vector.h>

struct cholmod_factor_struct;

namespace hereditas
{
  /**
   * A supernodal Cholesky factor, stored for fast solves. CHOLMOD's own solve spends its time in
   * BLAS calls on tiny triangles. Here each supernode [D; B] is kept as [D^-1; -B D^-1], so that
   * both substitutions are plain products that stream through memory once.
   */
  class PackedFactor
  {
  public:
    void
    pack(const cholmod_factor_struct &factor);

    void
    solve(const Vector &right_hand_side, Vector &solution);

    struct Supernode
    {
      int first_column;
      int width;

      /** Rounded up to whole strips of rows. */
      int height;
    };

  private:
    std::vector<Supernode> supernodes;

    /** Of each supernode in turn. The padding refers to a spare entry after the last unknown. */
    std::vector<int> rows;

    /** Strip after strip, each by columns, without the zero blocks above the diagonal. */
    std::vector<double> values;

    std::vector<int> permutation;
    std::vector<double> x, work;
  };
} // namespace hereditas
