#pragma once

#include <cstddef>

/** Products of small tables, which are stored by rows. */
namespace hereditas::dense
{
  enum class Form
  {
    plain,
    transposed
  };

  /** c = a b + keep c, where c is @p rows by @p columns and the sum runs over @p inner terms. */
  void
  multiply(std::size_t rows,
           std::size_t columns,
           std::size_t inner,
           const double *a,
           Form form_a,
           const double *b,
           Form form_b,
           double *c,
           double keep = 0.);
} // namespace hereditas::dense
