#pragma once

#include <hereditas/space/space.h>

namespace hereditas
{
  /** Finds the extremes of formulas at the quadrature points of the loads, over all ranks. */
  class Survey
  {
  public:
    /** Points at which the formula is NaN are left out. */
    struct Extremes
    {
      double minimum = INFINITY;
      double maximum = -INFINITY;

      /** The least of the cells' maxima: it is negative if the formula is so in a whole cell. */
      double cell_minimum = INFINITY;

      /** The time, place and fields at the minimum, as far as the formula varies with them. */
      Arguments at_minimum;

      double
      magnitude() const
      {
        return std::max(-minimum, maximum);
      }
    };

    /** Over the cells, or else over the faces of a @p boundary part. */
    explicit Survey(const Space &space, const Space::Boundary *boundary = nullptr);

    Extremes operator()(const Expression &formula, double time, const Inputs &inputs = {}) const;

  private:
    const Space &space;
    const Space::Boundary *boundary;

    /** Made when first needed, which for most problems is never. */
    mutable std::optional<CellLoop> loop;
  };

  /** The values of a @p formula in the @p samples, with the time and so on in @p arguments. */
  std::vector<double>
  values_at(const Space::Samples &samples, const Expression &formula, Arguments arguments);
} // namespace hereditas
