#include "linear_parts.h"

#include <algorithm>

#include "../expression/build.h"

namespace hereditas::model
{
  using namespace symbolic;

  namespace
  {
    /** Applies @p rule, which is linear in both, to the matching parts of @p a and @p b. */
    template <typename Rule>
    LinearParts
    partwise(const LinearParts &a, const LinearParts &b, const Rule &rule)
    {
      std::map<Variable, std::pair<Expression, Expression>> pairs;
      for (const auto &[unknown, coefficient] : a.coefficients)
        pairs[unknown].first = coefficient;
      for (const auto &[unknown, coefficient] : b.coefficients)
        pairs[unknown].second = coefficient;

      const auto apply = [&](const Expression &p, const Expression &q) {
        return p.is_zero() && q.is_zero() ? p : rule(p, q);
      };
      LinearParts result{apply(a.free, b.free), {}, apply(a.rest, b.rest)};
      for (const auto &[unknown, pair] : pairs)
        if (const Expression coefficient = apply(pair.first, pair.second); !coefficient.is_zero())
          result.coefficients.emplace(unknown, coefficient);
      return result;
    }

    class Splitter
    {
    public:
      Splitter(const Expression &formula, const std::function<bool(Variable)> &is_unknown)
        : formula(formula)
        , is_unknown(is_unknown)
      {
      }

      LinearParts
      split(Effort &effort)
      {
        const auto is_term = [this](const NodePtr &node) { return !is_linear_operation(*node); };
        if (!is_term(formula.graph()))
          for (const NodePtr &node : post_order(formula.graph(), is_term))
            effort.spend(1 + known.emplace(node, combine(*node)).first->second.coefficients.size());
        return parts_of(formula.graph());
      }

    private:
      bool
      is_free(const Node &node) const
      {
        return std::none_of(node.dependencies.rbegin(), node.dependencies.rend(), is_unknown);
      }

      bool
      is_linear_operation(const Node &node) const
      {
        if (is_free(node))
          return false;
        switch (node.operation)
          {
            case Operation::negate:
            case Operation::add:
            case Operation::subtract:
              return true;
            case Operation::multiply:
            case Operation::guarded_multiply:
              return is_free(*node.operands[0]) || is_free(*node.operands[1]);
            case Operation::divide:
              return is_free(*node.operands[1]);
            case Operation::select:
              return is_free(*node.operands[0]);
            default:
              return false;
          }
      }

      LinearParts
      parts_of(const NodePtr &node) const
      {
        if (const auto found = known.find(node); found != known.end())
          return found->second;
        LinearParts parts;
        if (is_free(*node))
          parts.free = formula.with_graph(node);
        else if (node->operation == Operation::variable)
          parts.coefficients.emplace(node->variable, 1.);
        else
          parts.rest = formula.with_graph(node);
        return parts;
      }

      LinearParts
      combine(const Node &node) const
      {
        const std::vector<NodePtr> &operands = node.operands;
        switch (node.operation)
          {
            case Operation::negate:
              return partwise({}, parts_of(operands[0]), difference);
            case Operation::add:
              return partwise(parts_of(operands[0]), parts_of(operands[1]), sum);
            case Operation::subtract:
              return partwise(parts_of(operands[0]), parts_of(operands[1]), difference);
            case Operation::select:
              return partwise(parts_of(operands[1]), parts_of(operands[2]),
                              [&](const Expression &a, const Expression &b) {
                                return formula.with_graph(
                                  make(Operation::select, {operands[0], a.graph(), b.graph()}));
                              });
            default:
              const std::size_t scaled = is_free(*operands[0]) ? 1 : 0;
              return partwise(parts_of(operands[scaled]), {},
                              [&](const Expression &part, const Expression &) {
                                std::vector<NodePtr> factors = operands;
                                factors[scaled] = part.graph();
                                return formula.with_graph(make(node.operation, factors));
                              });
          }
      }

      const Expression &formula;
      const std::function<bool(Variable)> &is_unknown;
      std::unordered_map<NodePtr, LinearParts> known;
    };

    bool
    has_minus_sign(const Expression &a)
    {
      return a.graph()->operation == Operation::negate || a.constant_value().value_or(0.) < 0.;
    }
  } // namespace

  LinearParts
  linear_parts(const Expression &formula,
               const std::function<bool(Variable)> &is_unknown,
               Effort &effort)
  {
    return Splitter(formula, is_unknown).split(effort);
  }

  Expression
  sum(const Expression &a, const Expression &b)
  {
    return has_minus_sign(b) ? difference(a, -b) : a + b;
  }

  Expression
  difference(const Expression &a, const Expression &b)
  {
    if (a.graph() == b.graph() && !a.constant_value())
      return 0.;
    if (a.is_zero())
      return opposite(b);
    return has_minus_sign(b) ? a + -b : a - b;
  }

  Expression
  opposite(const Expression &a)
  {
    const Node &node = *a.graph();
    return node.operation == Operation::subtract ?
             a.with_graph(node.operands[1] - node.operands[0]) :
             -a;
  }
} // namespace hereditas::model
