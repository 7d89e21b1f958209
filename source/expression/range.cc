#include "range.h"

#include <algorithm>
#include <cmath>

namespace hereditas::symbolic
{
  namespace
  {
    constexpr Range undefined{not_a_number, not_a_number};

    Range
    magnitude(const Range a)
    {
      return {a.distance_from_zero(), a.magnitude()};
    }

    bool
    contains_zero(const Range a)
    {
      return a.lower <= 0. && a.upper >= 0.;
    }

    Range
    power(const Range base, const Node &exponent, const Range exponents)
    {
      if ((contains_zero(base) && exponents.lower < 0.) ||
          (base.lower < 0. && !exponent.is_integer()))
        return undefined;
      const bool even = exponent.is_integer() && std::fmod(exponent.value, 2.) == 0.;
      return at_corners(Operation::power, even ? magnitude(base) : base, exponents);
    }
  } // namespace

  Range
  hull(const Range a, const Range b)
  {
    return {std::min(a.lower, b.lower), std::max(a.upper, b.upper)};
  }

  Range
  at_corners(const Operation operation, const Range a, const Range b)
  {
    Range result{infinity, -infinity};
    for (const double first : {a.lower, a.upper})
      {
        for (const double second : {b.lower, b.upper})
          {
            // A corner like 0 * infinity is never reached, and the others cover its surroundings.
            if (const double value = compute(operation, {first, second}); !std::isnan(value))
              result = hull(result, {value, value});
            if (b.lower == b.upper)
              break;
          }
        if (a.lower == a.upper)
          break;
      }
    return result;
  }

  Ranges::Ranges(const Range coordinate, const Range time)
    : coordinate(coordinate)
    , time(time)
  {
  }

  Range
  Ranges::of(const NodePtr &root)
  {
    for (const NodePtr &node :
         post_order(root, [this](const NodePtr &node) { return known.count(node) > 0; }))
      known.emplace(node, from_operands(*node));
    return known.at(root);
  }

  Range
  Ranges::from_operands(const Node &node) const
  {
    const Operation operation = node.operation;
    if (node.is_constant())
      return std::isfinite(node.value) ? Range{node.value, node.value} : undefined;
    if (operation == Operation::variable && node.variable <= variables::z)
      return coordinate;
    if (operation == Operation::variable)
      return node.variable == variables::t ? time : whole_line;
    if (is_comparison(operation))
      return {0., 1.};
    if (node.opaque ||
        std::any_of(node.operands.begin(), node.operands.end(),
                    [this](const NodePtr &operand) { return !known.at(operand).is_defined(); }))
      return undefined;

    const Range last = known.at(node.operands.back());
    return operation == Operation::select ? hull(known.at(node.operands[1]), last) :
                                            range_from(node, known.at(node.operands.front()), last);
  }

  Range
  range_from(const Node &node, const Range a, const Range b)
  {
    const Operation operation = node.operation;
    switch (operation)
      {
        case Operation::negate:
        case Operation::add:
        case Operation::subtract:
        case Operation::multiply:
        case Operation::guarded_multiply:
        case Operation::sign:
        case Operation::min:
        case Operation::max:
        case Operation::floor:
        case Operation::ceil:
        case Operation::round:
        case Operation::atan:
        case Operation::sinh:
        case Operation::tanh:
        case Operation::asinh:
        case Operation::exp:
        case Operation::erf:
        case Operation::erfc:
          return at_corners(operation, a, b);
        case Operation::abs:
        case Operation::cosh:
        case Operation::sech:
          return at_corners(operation, magnitude(a), b);
        case Operation::divide:
          return contains_zero(b) ? undefined : at_corners(operation, a, b);
        case Operation::power:
          return power(a, *node.operands[1], b);
        case Operation::sqrt:
          return a.lower < 0. ? undefined : at_corners(operation, a, b);
        case Operation::log:
        case Operation::log2:
        case Operation::log10:
          return a.lower <= 0. ? undefined : at_corners(operation, a, b);
        case Operation::sin:
        case Operation::cos:
          return {-1., 1.};
        case Operation::atan2:
          return {-pi, pi};
        default:
          return undefined;
      }
  }
} // namespace hereditas::symbolic
