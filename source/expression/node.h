#pragma once

#include <hereditas/expression/expression.h>

#include <cstdint>
#include <mutex>
#include <unordered_map>

#include "operations.h"

namespace hereditas::symbolic
{
  class Program;

  using NodePtr = std::shared_ptr<const Node>;

  /** What an opaque node stands for. */
  struct Opaque
  {
    std::vector<Variable> dependencies;
    Expression::Callback callback;
    NodePtr switches_like;
  };

  /** All that tells one node from another. */
  struct Definition
  {
    Operation operation = Operation::constant;
    std::vector<NodePtr> operands;
    double value = 0.;
    Variable variable = 0;

    /** Of a variable or an opaque function. */
    std::string name;

    std::shared_ptr<const Opaque> opaque;
  };

  /**
   * A vertex of the graph that all formulas share. No two nodes have the same definition, so equal
   * subformulas are equal pointers. A graph may be as deep as its formula is long: walk it with
   * post_order() or fold(), never by recursion.
   */
  struct Node : Definition
  {
    Node(Definition definition, std::uint64_t hash);

    bool
    depends_on(Variable other) const;

    bool
    depends_only_on(Variable other) const;

    bool
    depends_on_solution() const;

    bool
    is_constant() const
    {
      return operation == Operation::constant;
    }

    bool
    is(const double number) const
    {
      return is_constant() && value == number;
    }

    /** Whether it is a constant without a fractional part. */
    bool
    is_integer() const;

    /** The same in every run and on every rank. */
    std::uint64_t hash;

    /** Sorted. */
    std::vector<Variable> dependencies;

    bool smooth;

    /** Compiled at the first evaluation. */
    mutable std::shared_ptr<const Program> program;
    mutable std::once_flag compiled;
  };

  /** The one node with this definition. */
  NodePtr
  intern(Definition definition);

  /**
   * Every node under @p root once, operands before their users and @p root last. The walk does not
   * enter operands that @p skip selects.
   */
  std::vector<NodePtr>
  post_order(const NodePtr &root, const std::function<bool(const NodePtr &)> &skip = {});

  /** Computes @p rule(node, results for its operands) once for each node; returns the root's. */
  template <typename Result, typename Rule>
  Result
  fold(const NodePtr &root, const Rule &rule)
  {
    std::unordered_map<NodePtr, Result> results;
    for (const NodePtr &node : post_order(root))
      {
        std::vector<Result> of_operands;
        of_operands.reserve(node->operands.size());
        for (const NodePtr &operand : node->operands)
          of_operands.push_back(results.at(operand));
        results.emplace(node, rule(node, of_operands));
      }
    return results.at(root);
  }
} // namespace hereditas::symbolic
