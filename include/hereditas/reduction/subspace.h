#pragma once

#include <hereditas/algebra/layout.h>
#include <hereditas/base/archive.h>

namespace hereditas
{
  /**
   * The space in which the vectors of the past are stored. It is either the whole space, or it is
   * reduced to the span of a few orthonormal vectors, and a stored vector is then the list of its
   * coordinates. Sums of stored vectors mean the same in both forms.
   *
   * Each basis vector lies on the fixed unknowns alone or on the free ones alone, so a Galerkin
   * solve leaves the boundary values as they are.
   */
  class Subspace
  {
  public:
    /** Coordinates always have this many entries, so that a new basis vector changes none. */
    static constexpr std::size_t capacity = 128;

    /** @p fixed lists the fixed unknowns that this rank owns. */
    Subspace(const Layout &layout, std::vector<int> fixed);

    bool
    is_reduced() const
    {
      return reduced;
    }

    /** @name In either form */
    /** @{ */

    /** The same sum in terms of whole vectors. It is valid until the basis changes. */
    Combination
    expand(const Combination &stored) const;

    /** Extends the basis by what it lacks of a @p whole vector, beyond the @p relative error. */
    OwnedVector
    store(OwnedVector whole, double relative = round_off);

    /** Replaces the entries at the fixed unknowns. */
    void
    set_fixed(const OwnedVector &values, OwnedVector &stored);

    /** The root mean squares of the entries of the whole vectors. */
    std::vector<double>
    norms(const std::vector<Combination> &stored) const;
    /** @} */

    /** @name Changes of form, which take all stored vectors and may err by @p relative in each */
    /** @{ */

    /** Changes nothing if that would take more than @p largest basis vectors. */
    void
    reduce(const std::vector<OwnedVector *> &stored, double relative, std::size_t largest);

    /** Keeps only the span of the stored vectors. Returns the new basis in the old coordinates. */
    std::vector<OwnedVector>
    truncate(const std::vector<OwnedVector *> &stored, double relative);

    void
    restore(const std::vector<OwnedVector *> &stored);
    /** @} */

    const std::vector<OwnedVector> &
    basis() const
    {
      return vectors;
    }

    bool
    is_free(const std::size_t j) const
    {
      return on_fixed[j] == 0;
    }

    void
    serialize(Archive &archive);

    const Layout &layout;
    const std::vector<int> fixed;

  private:
    /** Gram-Schmidt over a full basis leaves about this share of a vector that lies in its span. */
    static constexpr double round_off = 1e-13;

    /** These two return coordinates. A remainder of @p negligible length is dropped. */
    OwnedVector
    store_fixed(const OwnedVector &values, double negligible);
    OwnedVector
    orthogonalize(OwnedVector whole, double negligible, bool lies_on_fixed);

    void
    clear();

    bool reduced = false;
    std::vector<OwnedVector> vectors;
    std::vector<char> on_fixed;
  };

  /** Entry j of the result is the inner product of @p coordinates with direction j. */
  OwnedVector
  rotated(const OwnedVector &coordinates, const std::vector<OwnedVector> &directions);
} // namespace hereditas
