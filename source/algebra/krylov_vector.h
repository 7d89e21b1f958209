#pragma once

#include <hereditas/algebra/krylov.h>

#include <cmath>

namespace hereditas
{
  /** An OwnedVector with the members that deal.II's solvers call. */
  struct KrylovVector
  {
    using value_type = double;
    using size_type = std::size_t;

    void
    reinit(const KrylovVector &model, const bool /*omit_zeroing*/ = false)
    {
      entries.assign(model.entries.size(), 0.);
    }

    KrylovVector &
    operator=(const double value)
    {
      std::fill(entries.begin(), entries.end(), value);
      return *this;
    }

    void
    swap(KrylovVector &other) noexcept
    {
      entries.swap(other.entries);
    }

    /** This only selects a short cut, which all ranks would have to take together. */
    static bool
    all_zero()
    {
      return false;
    }

    KrylovVector &
    operator*=(const double factor)
    {
      scale(entries, factor);
      return *this;
    }

    void
    add(const double factor, const KrylovVector &other)
    {
      hereditas::add(entries, factor, other.entries);
    }

    void
    equ(const double factor, const KrylovVector &other)
    {
      entries = other.entries;
      scale(entries, factor);
    }

    void
    sadd(const double own_factor, const double factor, const KrylovVector &other)
    {
      if (factor == 1.)
        return scale_and_add(entries, own_factor, other.entries);
      scale(entries, own_factor);
      add(factor, other);
    }

    double
    operator*(const KrylovVector &other) const
    {
      return dot(entries, other.entries);
    }

    double
    add_and_dot(const double factor, const KrylovVector &added, const KrylovVector &other)
    {
      add(factor, added);
      return *this * other;
    }

    double
    l2_norm() const
    {
      return std::sqrt(*this * *this);
    }

    OwnedVector entries;
  };

  /** A LinearMap with the member that deal.II's solvers call. */
  struct KrylovOperator
  {
    void
    vmult(KrylovVector &image, const KrylovVector &x) const
    {
      map(x.entries, image.entries);
    }

    const LinearMap &map;
  };
} // namespace hereditas
