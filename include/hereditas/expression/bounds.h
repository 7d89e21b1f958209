#pragma once

#include <hereditas/expression/expression.h>

#include <algorithm>

namespace hereditas
{
  /** The numbers from lower to upper. */
  struct Interval
  {
    bool
    is_defined() const
    {
      return lower <= upper;
    }

    double
    width() const
    {
      return lower == upper ? 0. : upper - lower;
    }

    double
    middle() const
    {
      return lower + (upper - lower) / 2.;
    }

    /** The largest absolute value. */
    double
    magnitude() const
    {
      return std::max(-lower, upper);
    }

    /** The smallest absolute value. */
    double
    distance_from_zero() const
    {
      return std::max({lower, -upper, 0.});
    }

    double lower, upper;
  };

  /**
   * Bounds on the values that a formula takes inside its domain, which tighten as the intervals of
   * its variables shrink. They are infinite around a pole, and for an opaque function.
   */
  class Bounds
  {
  public:
    /** An interval for each Variable. Those beyond its end may have any value. */
    using Box = std::vector<Interval>;

    /** A subformula, and the places of its operands among the parts. */
    struct Part
    {
      std::shared_ptr<const symbolic::Node> node;
      std::vector<std::size_t> operands;
    };

    explicit Bounds(const Expression &formula);

    /** Operands come before their users, and the whole formula is last. */
    const std::vector<Part> &
    parts() const
    {
      return list;
    }

    bool
    has_opaque_part() const;

    /** Writes the bounds of all parts. */
    void
    evaluate(const Box &box, std::vector<Interval> &results) const;

    /** The bounds of the formula while @p variable is in @p interval. */
    Interval
    over(Variable variable, Interval interval) const;

  private:
    std::vector<Part> list;
  };
} // namespace hereditas
