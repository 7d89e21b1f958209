#pragma once

#include <hereditas/base/vectorize.h>

#include <cstddef>

namespace hereditas::simd
{
  constexpr std::size_t width = 4;

  /** Four adjacent entries of an array of doubles, at any alignment. */
  using Lanes
    [[gnu::vector_size(width * sizeof(double)), gnu::aligned(alignof(double)), gnu::may_alias]] =
      double;

  inline const Lanes *
  lanes(const double *first)
  {
    return reinterpret_cast<const Lanes *>(first);
  }

  inline Lanes *
  lanes(double *first)
  {
    return reinterpret_cast<Lanes *>(first);
  }

} // namespace hereditas::simd
