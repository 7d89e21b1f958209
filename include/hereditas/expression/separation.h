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

  Separation
  separate(const Expression &formula);
} // namespace hereditas
