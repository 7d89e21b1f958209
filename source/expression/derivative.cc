#include "derivative.h"

#include <algorithm>
#include <cmath>

#include "build.h"
#include "range.h"
#include "special_functions.h"

namespace hereditas::symbolic
{
  namespace
  {
    NodePtr
    square(const NodePtr &a)
    {
      return make(Operation::power, {a, number(2.)});
    }

    NodePtr
    guarded(const NodePtr &guard, const NodePtr &factor)
    {
      return make(Operation::guarded_multiply, {guard, factor});
    }

    /** The operand that a function is differentiated in; any others are its parameters. */
    std::size_t
    argument_index(const Node &node)
    {
      return node.operation == Operation::mittag_leffler ? 2 : node.operands.size() - 1;
    }

    /** f'(a) for the node f(a). */
    NodePtr
    outer_derivative(const NodePtr &f)
    {
      const std::vector<NodePtr> &operands = f->operands;
      const NodePtr &a = operands[argument_index(*f)];
      const NodePtr one = number(1.);
      const auto of_a = [&a](const Operation operation) { return make(operation, {a}); };
      const auto root = [](const NodePtr &b) { return make(Operation::sqrt, {b}); };
      const auto gaussian = [&a] {
        return number(2. / std::sqrt(pi)) * make(Operation::exp, {-square(a)});
      };

      switch (f->operation)
        {
          case Operation::abs:
            return of_a(Operation::sign);
          case Operation::sin:
            return of_a(Operation::cos);
          case Operation::cos:
            return -of_a(Operation::sin);
          case Operation::tan:
            return one + square(f);
          case Operation::asin:
            return one / root((one - a) * (one + a));
          case Operation::acos:
            return -one / root((one - a) * (one + a));
          case Operation::atan:
            return one / (one + square(a));
          case Operation::sinh:
            return of_a(Operation::cosh);
          case Operation::cosh:
            return of_a(Operation::sinh);
          case Operation::tanh:
            return square(of_a(Operation::sech));
          case Operation::sech:
            return -f * of_a(Operation::tanh);
          case Operation::asinh:
            return one / root(square(a) + one);
          case Operation::acosh:
            return one / root((a - one) * (a + one));
          case Operation::atanh:
            return one / ((one - a) * (one + a));
          case Operation::exp:
            return f;
          case Operation::log:
            return one / a;
          case Operation::log2:
            return number(1. / std::log(2.)) / a;
          case Operation::log10:
            return number(1. / std::log(10.)) / a;
          case Operation::sqrt:
            return number(0.5) / f;
          case Operation::erf:
            return gaussian();
          case Operation::erfc:
            return -gaussian();
          case Operation::gamma:
            return f * make(Operation::polygamma, {number(0.), a});
          case Operation::polygamma:
            return rebuild(f, {operands[0] + one, a});
          case Operation::besselj:
            return number(0.5) *
                   (rebuild(f, {operands[0] - one, a}) - rebuild(f, {operands[0] + one, a}));
          case Operation::mittag_leffler:
            return rebuild(f, {operands[0], operands[1], a, operands[3] + one});
          default: // sign, floor, ceil and round are piecewise constant
            return number(0.);
        }
    }

    /** The rules of differentiation, for one variable. */
    class Rules
    {
    public:
      explicit Rules(const Variable variable)
        : variable(variable)
      {
      }

      /** The derivative of @p node from those of its operands, or null. */
      NodePtr
      apply(const NodePtr &node, const std::vector<NodePtr> &slopes)
      {
        if (!node->depends_on(variable) || is_comparison(node->operation))
          return number(0.);
        if (node->operation == Operation::variable)
          return number(1.);
        if (node->opaque || std::count(slopes.begin(), slopes.end(), nullptr) > 0)
          return nullptr;

        const NodePtr &a = node->operands.front(), &b = node->operands.back();
        const NodePtr &da = slopes.front(), &db = slopes.back();
        switch (node->operation)
          {
            case Operation::negate:
            case Operation::add:
            case Operation::subtract:
              return make(node->operation, slopes);
            case Operation::multiply:
              return (may_be_singular(da) ? guarded(b, da) : da * b) + product(a, db);
            case Operation::guarded_multiply:
              return guarded(da, b) + guarded(a, db);
            case Operation::divide: // The guard is for 1/(1 + exp(1000 x)) and its like.
              return (da - guarded(node, db)) / b;
            case Operation::power:
              return product(da, product(b, rebuild(node, {a, b - number(1.)}))) +
                     product(db, product(node, make(Operation::log, {a})));
            case Operation::atan2:
              return (b * da - a * db) / (square(a) + square(b));
            case Operation::select:
              return make(Operation::select, {a, slopes[1], slopes[2]});
            case Operation::min:
              return make(Operation::select, {make(Operation::less, {a, b}), da, db});
            case Operation::max:
              return make(Operation::select, {make(Operation::greater, {a, b}), da, db});
            default:
              return chain_rule(node, slopes);
          }
      }

    private:
      NodePtr
      chain_rule(const NodePtr &node, const std::vector<NodePtr> &slopes)
      {
        const std::size_t argument = argument_index(*node);
        for (std::size_t i = 0; i < argument; ++i)
          if (!slopes[i]->is(0.))
            return nullptr;
        return product(slopes[argument], outer_derivative(node));
      }

      bool
      may_be_singular(const NodePtr &node)
      {
        return !ranges.of(node).is_defined();
      }

      /** Zero where @p guard is, so that sqrt(max(x, 0)) has the slope 0 for x < 0, not NaN. */
      NodePtr
      product(const NodePtr &guard, const NodePtr &factor)
      {
        return may_be_singular(factor) ? guarded(guard, factor) : guard * factor;
      }

      Variable variable;
      Ranges ranges{whole_line, whole_line};
    };
  } // namespace

  NodePtr
  derivative(const NodePtr &root, const Variable variable)
  {
    Rules rules(variable);
    return fold<NodePtr>(root, [&rules](const NodePtr &node, const std::vector<NodePtr> &slopes) {
      return rules.apply(node, slopes);
    });
  }
} // namespace hereditas::symbolic
