#pragma once

#include "node.h"
#include "special_functions.h"

namespace hereditas::symbolic
{
  /** Bounds on the values of a formula. Both are NaN if it may have a pole or leave its domain. */
  struct Range
  {
    bool
    is_defined() const
    {
      return lower <= upper;
    }

    double lower, upper;
  };

  constexpr Range whole_line{-infinity, infinity};

  /** Interval arithmetic that errs on the safe side, and remembers its results. */
  class Ranges
  {
  public:
    /** The ranges of x, y and z, and of t. Other variables may have any value. */
    Ranges(Range coordinate, Range time);

    Range
    of(const NodePtr &root);

  private:
    Range
    from_operands(const Node &node) const;

    Range coordinate, time;
    std::unordered_map<NodePtr, Range> known;
  };
} // namespace hereditas::symbolic
