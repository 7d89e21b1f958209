#pragma once

#include <hereditas/algebra/layout.h>

#include <array>
#include <cstdint>
#include <optional>

namespace hereditas
{
  /**
   * The places of the entries that this rank's cells contribute, in compressed rows over its owned
   * and ghost unknowns. The matrices of all ranks add up to the whole, so assembly sends nothing.
   */
  struct Pattern
  {
    /** The diagonal, and all pairs of local indices within each run of @p group_size in @p groups.
     */
    Pattern(std::shared_ptr<const Layout> layout,
            const std::vector<int> &groups,
            std::size_t group_size);

    std::size_t
    n_rows() const
    {
      return row_start.size() - 1;
    }

    /** The place of an entry that exists. */
    std::size_t
    position(int row, int column) const;

    std::shared_ptr<const Layout> layout;
    std::vector<std::size_t> row_start;

    /** Increasing within each row. */
    std::vector<int> columns;

    /** The place of each row's diagonal entry. */
    std::vector<std::size_t> diagonal;

    /** Where each unknown lies, in units of cells. Empty unless the mesh is a box. */
    using Position = std::array<float, 3>;
    std::vector<Position> positions;
  };

  class Stencils;

  class SparseMatrix
  {
  public:
    explicit SparseMatrix(std::shared_ptr<const Pattern> pattern);

    /** Zeroes the entries before a new assembly. */
    void
    reset(bool will_be_symmetric);

    /** Adds the dense @p block, stored by rows, at the @p n local @p indices. */
    void
    add_block(const int *indices, std::size_t n, const double *block);

    /** Speeds up the uses of a matrix whose entries are final. All ranks call this together. */
    void
    finalize();

    void
    multiply_transposed(const OwnedVector &x, OwnedVector &result) const;

    /** In the order of the pattern. */
    const std::vector<double> &
    values() const
    {
      return entries;
    }

    /** This undoes finalize(). */
    std::vector<double> &
    values_to_change();

    /** Null unless finalize() has found them. */
    const Stencils *
    stencils() const
    {
      return final_stencils.get();
    }

    /** Of the owned rows; null before finalize(). */
    const OwnedVector *
    diagonal() const
    {
      return final_diagonal ? &*final_diagonal : nullptr;
    }

    std::shared_ptr<const Pattern> pattern;
    bool symmetric = true;

    /** Counts the assemblies, so that a solver can tell whether it has seen these entries. */
    std::uint64_t revision = 0;

  private:
    std::vector<double> entries;
    std::shared_ptr<const Stencils> final_stencils;
    std::optional<OwnedVector> final_diagonal;
  };

  /** Of matrices with one pattern. */
  class MatrixSum : public WeightedSum<SparseMatrix>
  {
  public:
    using WeightedSum::WeightedSum;

    bool
    symmetric() const;

    /** Of the owned rows. */
    OwnedVector
    diagonal() const;

    void
    evaluate(SparseMatrix &result) const;

    /** result = (this) x. */
    void
    multiply(const OwnedVector &x, OwnedVector &result) const;
  };

  /** A sum of products of matrices with vectors, computed with one product for each matrix. */
  class ProductSum
  {
  public:
    struct Product
    {
      const SparseMatrix *matrix;
      Combination factor;
    };

    void
    add(double factor, const MatrixSum &matrices, const Combination &vectors);

    void
    clear()
    {
      list.clear();
    }

    void
    evaluate(const Layout &layout, OwnedVector &result);

    const std::vector<Product> &
    entries() const
    {
      return list;
    }

  private:
    std::vector<Product> list;
    std::vector<OwnedVector> factors, ghosted;
  };
} // namespace hereditas
