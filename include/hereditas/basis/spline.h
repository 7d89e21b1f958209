#pragma once

#include <hereditas/basis/basis.h>

#include <vector>

namespace hereditas
{
  /**
   * The degree + 1 B-splines of an open uniform knot vector that do not vanish on one cell, in
   * that cell's coordinate. Function i is the spline with the index cell + i.
   */
  class SplineBasis : public Basis
  {
  public:
    /** Throws std::invalid_argument unless @p degree is 1 to 10 and @p cell < @p n_cells. */
    SplineBasis(unsigned int degree, unsigned int n_cells, unsigned int cell);

    unsigned int
    size() const override;

    ExtendedValues
    evaluate_extended(long double s, unsigned int derivative) const override;

  private:
    unsigned int degree;

    /** The `degree` knots up to s = 0, then the `degree` knots from s = 1 on. */
    std::vector<double> knots;
  };

  /** The first cell with the same functions as @p cell. There are at most 2 degree - 1 of them. */
  unsigned int
  representative_spline_cell(unsigned int degree, unsigned int n_cells, unsigned int cell);
} // namespace hereditas
