#pragma once

#include <hereditas/expression/expression.h>

namespace hereditas
{
  /** A formula written as sum_i time_i(t) rest_i + remainder. */
  struct Separation
  {
    struct Product
    {
      /** Uses t at most, and carries all constant factors. */
      Expression time;

      /** Uses neither t nor the solution. No two products have the same one. */
      Expression rest;
    };

    std::vector<Product> products;

    /** What cannot be split, and all that uses the solution. Zero if there is none. */
    Expression remainder;
  };

  /** The size of coordinates that separate() allows for unless it is told. */
  constexpr double default_extent = 100.;

  /** A sum or product that would have more products than this goes to the remainder. */
  constexpr std::size_t max_products = 64;

  /**
   * @p extent bounds |x|, |y| and |z|. It decides whether exp(a(t) + b(x)) can be split without
   * overflow; infinity is safe on every domain.
   */
  Separation
  separate(const Expression &formula, double extent = default_extent);
} // namespace hereditas
