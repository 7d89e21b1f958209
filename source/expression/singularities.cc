#include <hereditas/expression/singularities.h>
#include <hereditas/expression/switches.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "build.h"
#include "derivative.h"
#include "range.h"

namespace hereditas
{
  using namespace symbolic;

  namespace
  {
    /** What vanishes wherever the operation of @p node has a pole. Null if it has none. */
    NodePtr
    divisor_of(const Node &node)
    {
      switch (node.operation)
        {
          case Operation::divide:
            return node.operands[1];
          case Operation::power:
            return node.operands[1]->is_constant() && node.operands[1]->value > 0. ?
                     nullptr :
                     node.operands[0];
          case Operation::tan:
            return make(Operation::cos, node.operands);
          case Operation::gamma:
            return make(Operation::sin, {number(pi) * node.operands[0]});
          default:
            return nullptr;
        }
    }

    /** The factors of @p product that use t and nothing else. */
    std::vector<NodePtr>
    time_factors(const NodePtr &product)
    {
      return fold<std::vector<NodePtr>>(
        product, [](const NodePtr &node, const std::vector<std::vector<NodePtr>> &of_operands) {
          std::vector<NodePtr> factors;
          if (node->dependencies == std::vector{variables::t})
            factors = {node};
          else if (node->operation == Operation::multiply)
            {
              factors = of_operands[0];
              for (const NodePtr &factor : of_operands[1])
                if (std::find(factors.begin(), factors.end(), factor) == factors.end())
                  factors.push_back(factor);
            }
          else if (node->operation == Operation::negate || node->operation == Operation::divide ||
                   node->operation == Operation::power || node->operation == Operation::abs)
            factors = of_operands[0];
          return factors;
        });
    }

    void
    add_zeros(const NodePtr &factor, const double end_time, std::set<double> &zeros)
    {
      const Expression formula = Expression().with_graph(factor);
      const auto size_at = [&formula](const double time) {
        double value = 0.;
        formula.evaluate(Arguments().set(variables::t, time), 1, &value);
        return std::abs(value);
      };
      if (size_at(0.) == 0.)
        zeros.insert(0.);

      // At a zero of even order it is the slope that changes sign.
      NodePtr signs = make(Operation::sign, {factor});
      if (const NodePtr slope = derivative(factor, variables::t))
        signs = signs + make(Operation::sign, {slope});
      for (const Switch &change :
           find_switches(formula.with_graph(signs), variables::t, 0., end_time))
        {
          // Among the extremes and kinks, a zero is one that is far below its surroundings.
          const double time = change.position;
          const double around = std::fmax(size_at(time * (1. - 1e-5)), size_at(time * (1. + 1e-5)));
          if (!(size_at(time) > 0.1 * around))
            zeros.insert(time);
        }
    }
  } // namespace

  std::vector<double>
  singular_times(const Expression &formula, const double end_time)
  {
    Ranges ranges(whole_line, {0., end_time});
    std::set<NodePtr> searched;
    std::set<double> zeros;
    for (const NodePtr &node : post_order(formula.graph()))
      {
        if (node->opaque)
          return {};
        if (const NodePtr divisor = divisor_of(*node); divisor && !ranges.of(node).is_defined())
          for (const NodePtr &factor : time_factors(divisor))
            if (searched.insert(factor).second)
              add_zeros(factor, end_time, zeros);
      }
    return {zeros.begin(), zeros.end()};
  }
} // namespace hereditas
