#pragma once

#include <hereditas/basis/basis.h>

#include <numeric>
#include <stdexcept>
#include <string>
#include <vector>

namespace hereditas::internal
{
  inline void
  check_degree(const char *family,
               const unsigned int degree,
               const unsigned int lowest,
               const unsigned int highest)
  {
    if (degree < lowest || degree > highest)
      throw std::invalid_argument(std::string("the degree of ") + family + " must be from " +
                                  std::to_string(lowest) + " to " + std::to_string(highest) +
                                  ", not " + std::to_string(degree));
  }

  /** The functions that the rows of a square matrix expand in a basis with these @p values. */
  inline Basis::ExtendedValues
  change_basis(const std::vector<Basis::ExtendedValues> &rows, const Basis::ExtendedValues &values)
  {
    Basis::ExtendedValues result{};
    for (std::size_t i = 0; i < rows.size(); ++i)
      result[i] =
        std::inner_product(values.begin(), values.begin() + rows.size(), rows[i].begin(), 0.L);
    return result;
  }
} // namespace hereditas::internal
