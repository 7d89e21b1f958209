#pragma once

#include <hereditas/algebra/sparse_matrix.h>
#include <hereditas/reduction/subspace.h>

namespace hereditas
{
  /**
   * The equations of time steps in a reduced Subspace, at a cost that does not grow with the mesh.
   *
   * Each load, and the image of each basis vector under each matrix, is known by its summary: its
   * coordinates, followed by a sketch. The sketch adds up the entries with random signs in a few
   * buckets, which keeps lengths to about 10% (a CountSketch).
   * Summaries add as their vectors do, so they give both the Galerkin solution and the size of its
   * true residual.
   */
  class ProjectedSystem
  {
  public:
    struct Solution
    {
      OwnedVector coordinates;

      /**
       * The sketch of the residual over the diagonal of the mass term. Where the other terms only
       * add damping, its length bounds the root mean square of the error, but for a factor of the
       * element's.
       */
      OwnedVector defect;
    };

    /** The @p constant_loads are summarised once, all others after each begin(). */
    ProjectedSystem(Subspace &subspace, std::vector<const OwnedVector *> constant_loads);

    /** Starts a new right-hand side. */
    void
    begin();

    /** Solves matrix x = loads + products. The first part of the @p matrix is the mass. */
    Solution
    solve(const MatrixSum &matrix, const Combination &loads, const ProductSum &products);

    /** Whether the present right-hand side has a load that takes a pass over the basis. */
    bool
    has_changing_load() const;

    /** How many matrices have changed their entries since the last call. */
    unsigned int
    take_changes();

    /** Calls Subspace::truncate(), and follows it. */
    void
    truncate(const std::vector<OwnedVector *> &stored, double relative);

    void
    clear();

    /** @p all lists the matrices in a fixed order. */
    void
    serialize(Archive &archive, const std::vector<const SparseMatrix *> &all);

  private:
    struct Images
    {
      const SparseMatrix *matrix = nullptr;
      std::uint64_t revision = 0;

      /** There may be fewer than basis vectors, until the next update(). */
      std::vector<OwnedVector> summaries;
    };

    struct Load
    {
      const OwnedVector *vector;
      OwnedVector summary;
      std::size_t n_coordinates;
    };

    bool
    changes(const Load &load) const;

    void
    choose_scaling(const SparseMatrix &mass);

    /** A summary without coordinates. */
    OwnedVector
    sketch(const OwnedVector &whole) const;

    const OwnedVector &
    summary_of(const OwnedVector &load);
    Images &
    images_of(const SparseMatrix &matrix);
    void
    update(const std::vector<const SparseMatrix *> &matrices);

    /** Adds row and column @p j to matrices that end there, in one pass over the basis. */
    void
    extend(const std::vector<Images *> &lagging, std::size_t j);

    /** Adds the summary of @p weight times the product of the @p matrix with @p coordinates. */
    void
    add_image(double weight,
              const SparseMatrix &matrix,
              const OwnedVector &coordinates,
              OwnedVector &sum);

    OwnedVector
    galerkin_solution(const MatrixSum &matrix, const OwnedVector &right_hand_side);

    Subspace &subspace;
    const std::vector<const OwnedVector *> constant_loads;

    /** Random signs over the diagonal of the mass matrix; zero at the fixed unknowns. */
    OwnedVector scaling;

    std::vector<Images> images;
    std::vector<Load> known_loads;
    unsigned int n_changes = 0;
  };
} // namespace hereditas
