#include <hereditas/basis/spline.h>

#include "common.h"

namespace hereditas
{
  SplineBasis::SplineBasis(const unsigned int degree,
                           const unsigned int n_cells,
                           const unsigned int cell)
    : degree(degree)
  {
    internal::check_degree("B-splines", degree, 1, 10);
    if (cell >= n_cells)
      throw std::invalid_argument("there is no cell " + std::to_string(cell) + " among " +
                                  std::to_string(n_cells));

    for (unsigned int k = 1; k <= 2 * degree; ++k)
      knots.push_back(std::clamp<double>(1. * k - degree, -1. * cell, n_cells - cell));
  }

  unsigned int
  SplineBasis::size() const
  {
    return degree + 1;
  }

  Basis::ExtendedValues
  SplineBasis::evaluate_extended(const long double s, const unsigned int derivative) const
  {
    ExtendedValues values{};
    if (derivative > degree)
      return values;

    // The Cox-de Boor recursion. Each of its last steps can differentiate as it raises the degree.
    values[0] = 1;
    for (unsigned int n = 1; n <= degree; ++n)
      {
        const bool differentiate = n + derivative > degree;
        for (unsigned int i = n; i-- > 0;)
          {
            const double left = knots[degree - n + i];
            const double right = knots[degree + i];
            const long double share = values[i] / (right - left);
            values[i + 1] += share * (differentiate ? n : s - left);
            values[i] = share * (differentiate ? -1.L * n : right - s);
          }
      }
    return values;
  }

  unsigned int
  representative_spline_cell(const unsigned int degree,
                             const unsigned int n_cells,
                             const unsigned int cell)
  {
    const bool sees_no_repeated_knot = cell + 1 >= degree && n_cells - cell >= degree;
    return sees_no_repeated_knot ? degree - 1 : cell;
  }
} // namespace hereditas
