#pragma once

#include <hereditas/expression/bounds.h>

#include "node.h"
#include "special_functions.h"

namespace hereditas::symbolic
{
  /** Bounds on the values of a formula. Both are NaN if it may have a pole or leave its domain. */
  using Range = Interval;

  constexpr Range whole_line{-infinity, infinity};

  Range
  hull(Range a, Range b);

  /** For an operation that is monotone in each operand, so that its extremes lie at corners. */
  Range
  at_corners(Operation operation, Range a, Range b);

  /** That of a @p node other than a choice, from those of its first and its last operand. */
  Range
  range_from(const Node &node, Range a, Range b);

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
