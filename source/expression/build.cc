#include "build.h"

#include <algorithm>
#include <cmath>

#include "special_functions.h"

namespace hereditas::symbolic
{
  namespace
  {
    NodePtr
    simplified_product(const Operation operation, const NodePtr &a, const NodePtr &b)
    {
      for (const auto &[factor, other] : {std::pair(a, b), std::pair(b, a)})
        {
          if (factor->is(0.))
            return factor;
          if (factor->is(1.))
            return other;
          if (factor->is(-1.))
            return -other;
        }
      if (operation == Operation::guarded_multiply &&
          (a->is_constant() || (b->is_constant() && std::isfinite(b->value))))
        return a * b;
      return nullptr;
    }

    /** A simpler node with the same values, or null. */
    NodePtr
    simplified(const Operation operation, const std::vector<NodePtr> &operands)
    {
      const NodePtr &a = operands.front(), &b = operands.back();
      switch (operation)
        {
          case Operation::negate:
            return a->operation == Operation::negate ? a->operands[0] : nullptr;
          case Operation::add:
            if (a->is(0.))
              return b;
            return b->is(0.) ? a : nullptr;
          case Operation::subtract:
            if (a->is(0.))
              return -b;
            return b->is(0.) ? a : nullptr;
          case Operation::multiply:
          case Operation::guarded_multiply:
            return simplified_product(operation, a, b);
          case Operation::divide:
            return b->is(1.) || (a->is(0.) && !b->is_constant()) ? a : nullptr;
          case Operation::power:
            if (b->is(0.))
              return number(1.);
            return b->is(1.) ? a : nullptr;
          case Operation::select:
            if (a->is_constant())
              return operands[a->is(0.) ? 2 : 1];
            return operands[1] == operands[2] ? operands[1] : nullptr;
          default:
            return nullptr;
        }
    }
  } // namespace

  NodePtr
  number(const double value)
  {
    // Zero and NaN each get a single representation.
    Definition definition;
    definition.value = std::isnan(value) ? not_a_number : value + 0.;
    return intern(std::move(definition));
  }

  NodePtr
  variable_node(const Variable variable, const std::string &user_name)
  {
    constexpr std::array<const char *, variables::first_past> names{
      "x", "y", "z", "t", "age", "h", "material", "nx", "ny", "nz", "u"};

    Definition definition;
    definition.operation = Operation::variable;
    definition.variable = variable;
    if (variable < names.size())
      definition.name = names[variable];
    else if (user_name.empty())
      definition.name = "u_past" + std::to_string(variable - variables::first_past + 1);
    else
      definition.name = user_name;
    return intern(std::move(definition));
  }

  NodePtr
  make(const Operation operation, const std::vector<NodePtr> &operands)
  {
    if (NodePtr simpler = simplified(operation, operands))
      return simpler;

    if (std::all_of(operands.begin(), operands.end(), std::mem_fn(&Node::is_constant)))
      {
        std::array<double, max_operands> values{};
        std::transform(operands.begin(), operands.end(), values.begin(), std::mem_fn(&Node::value));
        return number(compute(operation, values));
      }

    Definition definition;
    definition.operation = operation;
    definition.operands = operands;
    return intern(std::move(definition));
  }

  NodePtr
  rebuild(const NodePtr &node, const std::vector<NodePtr> &operands)
  {
    return operands == node->operands ? node : make(node->operation, operands);
  }

  NodePtr
  operator+(const NodePtr &a, const NodePtr &b)
  {
    return make(Operation::add, {a, b});
  }

  NodePtr
  operator-(const NodePtr &a, const NodePtr &b)
  {
    return make(Operation::subtract, {a, b});
  }

  NodePtr
  operator*(const NodePtr &a, const NodePtr &b)
  {
    return make(Operation::multiply, {a, b});
  }

  NodePtr
  operator/(const NodePtr &a, const NodePtr &b)
  {
    return make(Operation::divide, {a, b});
  }

  NodePtr
  operator-(const NodePtr &a)
  {
    return make(Operation::negate, {a});
  }
} // namespace hereditas::symbolic
