#include <hereditas/expression/bounds.h>

#include <cmath>

#include "range.h"

namespace hereditas
{
  using namespace symbolic;

  namespace
  {
    Interval
    clamped(const Interval a, const double lowest, const double highest)
    {
      return {std::clamp(a.lower, lowest, highest), std::clamp(a.upper, lowest, highest)};
    }

    /** Whether @p a holds @p phase plus a multiple of @p period. */
    bool
    meets(const Interval a, const double phase, const double period)
    {
      return !(a.width() < period) ||
             std::ceil((a.lower - phase) / period) <= std::floor((a.upper - phase) / period);
    }

    Interval
    wave(const Operation operation, const Interval a)
    {
      const double crest = operation == Operation::sin ? pi / 2. : 0.;
      const Interval ends = at_corners(operation, a, {});
      return {meets(a, crest + pi, 2. * pi) ? -1. : ends.lower,
              meets(a, crest, 2. * pi) ? 1. : ends.upper};
    }

    Interval
    compared(const Operation operation, const Interval a, const Interval b)
    {
      const bool tests_equality =
        operation == Operation::equal || operation == Operation::not_equal;
      if (tests_equality && a.lower <= b.upper && b.lower <= a.upper && a.width() + b.width() > 0.)
        return {0., 1.};
      return at_corners(operation, a, b);
    }

    Interval
    power(const Interval base, const Node &exponent, const Interval exponents)
    {
      if (!exponent.is_integer())
        return base.lower < 0. && !exponent.is_constant() ?
                 whole_line :
                 at_corners(Operation::power, clamped(base, 0., infinity), exponents);
      if (std::fmod(exponent.value, 2.) == 0.)
        return at_corners(Operation::power, {base.distance_from_zero(), base.magnitude()},
                          exponents);
      return exponent.value < 0. && base.distance_from_zero() == 0. ?
               whole_line :
               at_corners(Operation::power, base, exponents);
    }

    /** For a function whose slope is at most 1, and that stays within [-1, 1]. */
    Interval
    bessel(const Interval order, const Interval a)
    {
      if (order.width() > 0. || (order.lower < 1. && order.lower != 0.))
        return whole_line;
      const double value = bessel_j(order.lower, a.middle());
      return clamped({value - a.width() / 2., value + a.width() / 2.}, -1., 1.);
    }

    Interval
    gamma(const Interval a)
    {
      constexpr double lowest_at = 1.4616321449683623;
      if (a.lower <= 0.)
        return whole_line;
      return {std::tgamma(std::clamp(lowest_at, a.lower, a.upper)),
              at_corners(Operation::gamma, a, a).upper};
    }

    /** Sharper than range_from(), which also has to tell whether the domain may be left. */
    Interval
    from_operands(const Bounds::Part &part, const std::vector<Interval> &known)
    {
      const Node &node = *part.node;
      const Operation operation = node.operation;
      const Interval a = known[part.operands.front()], b = known[part.operands.back()];
      if (is_comparison(operation))
        return compared(operation, a, b);
      switch (operation)
        {
          case Operation::add:
            return {a.lower + b.lower, a.upper + b.upper};
          case Operation::subtract:
            return {a.lower - b.upper, a.upper - b.lower};
          case Operation::multiply:
            if (a.magnitude() == 0. || b.magnitude() == 0.)
              return {0., 0.};
            if (part.operands[0] == part.operands[1])
              return {std::pow(a.distance_from_zero(), 2), std::pow(a.magnitude(), 2)};
            return at_corners(operation, a, b);
          case Operation::power:
            return power(a, *node.operands[1], b);
          case Operation::select:
            if (a.magnitude() == 0.)
              return b;
            return a.distance_from_zero() > 0. ? known[part.operands[1]] :
                                                 hull(known[part.operands[1]], b);
          case Operation::sin:
          case Operation::cos:
            return wave(operation, a);
          case Operation::tan:
            return meets(a, pi / 2., pi) ? whole_line : at_corners(operation, a, a);
          case Operation::asin:
          case Operation::acos:
          case Operation::atanh:
            return at_corners(operation, clamped(a, -1., 1.), {});
          case Operation::acosh:
            return at_corners(operation, clamped(a, 1., infinity), {});
          case Operation::sqrt:
          case Operation::log:
          case Operation::log2:
          case Operation::log10:
            return at_corners(operation, clamped(a, 0., infinity), {});
          case Operation::atan2:
            return a.distance_from_zero() > 0. || b.lower > 0. ? at_corners(operation, a, b) :
                                                                 Interval{-pi, pi};
          case Operation::besselj:
            return bessel(a, b);
          case Operation::gamma:
            return gamma(a);
          default:
            return range_from(node, a, part.operands.size() > 1 ? b : Interval{});
        }
    }
  } // namespace

  Bounds::Bounds(const Expression &formula)
  {
    std::unordered_map<NodePtr, std::size_t> places;
    for (const NodePtr &node : post_order(formula.graph()))
      {
        places.emplace(node, list.size());
        Part &part = list.emplace_back(Part{node, {}});
        for (const NodePtr &operand : node->operands)
          part.operands.push_back(places.at(operand));
      }
  }

  bool
  Bounds::has_opaque_part() const
  {
    return std::any_of(list.begin(), list.end(),
                       [](const Part &part) { return part.node->opaque != nullptr; });
  }

  void
  Bounds::evaluate(const Box &box, std::vector<Interval> &results) const
  {
    results.resize(list.size());
    for (std::size_t i = 0; i < list.size(); ++i)
      {
        const Node &node = *list[i].node;
        Interval result = whole_line;
        if (node.is_constant())
          result = {node.value, node.value};
        else if (node.operation == Operation::variable && node.variable < box.size())
          result = box[node.variable];
        else if (!node.operands.empty() && !node.opaque)
          result = from_operands(list[i], results);
        results[i] = result.is_defined() ? result : whole_line;
      }
  }

  Interval
  Bounds::over(const Variable variable, const Interval interval) const
  {
    Box box(variable + 1, whole_line);
    box[variable] = interval;
    std::vector<Interval> results;
    evaluate(box, results);
    return results.back();
  }
} // namespace hereditas
