#include <hereditas/expression/domain.h>

#include <algorithm>
#include <set>

#include "build.h"
#include "derivative.h"
#include "range.h"

namespace hereditas
{
  using namespace symbolic;

  namespace
  {
    Range
    range_of(const NodePtr &node)
    {
      return Ranges(whole_line, {0., infinity}).of(node);
    }

    bool
    has_negative_exponent(const Node &power)
    {
      return range_of(power.operands[1]).upper < 0.;
    }

    bool
    is_root(const Node &node)
    {
      return (node.operation == Operation::sqrt ||
              (node.operation == Operation::power && !node.operands[1]->is_integer() &&
               !has_negative_exponent(node))) &&
             node.operands[0]->depends_on_solution();
    }

    /** A root in the clipped formula. */
    struct Root
    {
      NodePtr node;
      NodePtr radicand;
    };

    NodePtr
    clip(const NodePtr &formula, std::vector<Root> &roots)
    {
      return fold<NodePtr>(formula, [&](const NodePtr &node, std::vector<NodePtr> operands) {
        if (!is_root(*node) || range_of(operands[0]).lower >= 0.)
          return rebuild(node, operands);
        // An exponent that varies may be whole in places, and there any base is allowed.
        const NodePtr base = operands[0], zero = number(0.);
        const NodePtr is_whole =
          node->operation == Operation::sqrt ?
            zero :
            make(Operation::equal, {operands[1], make(Operation::floor, {operands[1]})});
        operands[0] = make(Operation::select, {is_whole, base, make(Operation::max, {base, zero})});
        roots.push_back({rebuild(node, operands), make(Operation::select, {is_whole, zero, base})});
        return roots.back().node;
      });
    }

    /** The radicand of @p root where the value of the @p formula rests on it, and else 0. */
    NodePtr
    where_used(const NodePtr &formula, const Root &root)
    {
      return fold<NodePtr>(formula, [&](const NodePtr &node, std::vector<NodePtr> uses) {
        if (node == root.node)
          return root.radicand;
        if (node->operation == Operation::select && !uses[0] && (uses[1] || uses[2]))
          return make(Operation::select, {node->operands[0], uses[1] ? uses[1] : number(0.),
                                          uses[2] ? uses[2] : number(0.)});
        NodePtr lowest;
        for (const NodePtr &use : uses)
          if (use && use != lowest)
            lowest = lowest ? make(Operation::min, {lowest, use}) : use;
        return lowest;
      });
    }

    /** The parts of @p product that use the solution, and of which one vanishes where it does. */
    std::vector<NodePtr>
    factors(const NodePtr &product)
    {
      std::vector<NodePtr> found, open{product};
      std::set<NodePtr> seen;
      while (!open.empty())
        {
          const NodePtr node = open.back();
          open.pop_back();
          if (!node->depends_on_solution() || !seen.insert(node).second)
            continue;
          const Operation operation = node->operation;
          const bool is_clipped = (operation == Operation::max || operation == Operation::min) &&
                                  (node->operands[0]->is(0.) || node->operands[1]->is(0.));
          if (operation == Operation::multiply || is_clipped)
            open.insert(open.end(), node->operands.begin(), node->operands.end());
          else if (operation == Operation::negate || operation == Operation::divide ||
                   operation == Operation::power || operation == Operation::sqrt ||
                   operation == Operation::abs)
            open.push_back(node->operands[0]);
          else
            found.push_back(node);
        }
      return found;
    }

    /** The @p formula for a solution that has always had the value u. */
    Expression
    at_rest(Expression formula)
    {
      const std::vector<Variable> used = formula.graph()->dependencies;
      for (const Variable variable : used)
        if (variable >= variables::first_past)
          formula = formula.substitute(variable, Expression::variable(variables::u));
      return formula;
    }
  } // namespace

  Expression
  with_clipped_roots(const Expression &formula)
  {
    std::vector<Root> roots;
    return formula.with_graph(clip(formula.graph(), roots));
  }

  std::vector<Expression>
  radicands(const Expression &formula)
  {
    std::vector<Root> roots;
    const NodePtr clipped = clip(formula.graph(), roots);
    std::vector<Expression> result;
    std::set<NodePtr> seen;
    for (const Root &root : roots)
      if (const NodePtr used = where_used(clipped, root); used && seen.insert(used).second)
        result.push_back(formula.with_graph(used));
    return result;
  }

  std::vector<double>
  radicand_zeros(const Expression &formula)
  {
    std::set<double> zeros{0.};
    for (const NodePtr &root : post_order(formula.graph()))
      for (const NodePtr &node :
           is_root(*root) ? factors(root->operands[0]) : std::vector<NodePtr>{})
        {
          const Expression factor = at_rest(formula.with_graph(node));
          const NodePtr slope = derivative(factor.graph(), variables::u);
          const std::optional<double> offset = factor.substitute(variables::u, 0.).constant_value();
          if (offset && slope && slope->is_constant() && !slope->is(0.))
            zeros.insert(-*offset / slope->value);
          for (const double unit : {-1., 1.})
            if (factor.substitute(variables::u, unit).is_zero())
              zeros.insert(unit);
        }
    return {zeros.begin(), zeros.end()};
  }

  bool
  has_steep_root(const Expression &formula)
  {
    const std::vector<NodePtr> nodes = post_order(formula.graph());
    return std::any_of(nodes.begin(), nodes.end(), [](const NodePtr &node) {
      return is_root(*node) && !(range_of(node->operands[0]).lower > 0.) &&
             (node->operation == Operation::sqrt || !(range_of(node->operands[1]).lower >= 1.));
    });
  }

  std::vector<Expression>
  divisors(const Expression &formula)
  {
    std::vector<Expression> result;
    std::set<NodePtr> seen;
    for (const NodePtr &node : post_order(formula.graph()))
      {
        NodePtr divisor;
        if (node->operation == Operation::divide)
          divisor = node->operands[1];
        else if (node->operation == Operation::power && has_negative_exponent(*node))
          divisor = node->operands[0];
        else if (node->operation == Operation::tan)
          divisor = make(Operation::cos, node->operands);
        else
          continue;
        for (const NodePtr &factor : factors(divisor))
          if (const Range range = range_of(factor); factor->depends_on(variables::u) &&
                                                    !(range.lower >= 0. || range.upper <= 0.) &&
                                                    seen.insert(factor).second)
            result.push_back(formula.with_graph(factor));
      }
    return result;
  }

  Expression
  bounded_by(const Expression &formula, const double level, const double side)
  {
    return formula.with_graph(
      make(side > 0. ? Operation::max : Operation::min, {formula.graph(), number(level)}));
  }

  bool
  may_be_negative(const Expression &formula)
  {
    return !(range_of(formula.graph()).lower >= 0.);
  }
} // namespace hereditas
