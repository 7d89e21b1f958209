#pragma once

#include "build.h"

namespace hereditas::symbolic
{
  /** A function that a formula can call. */
  struct Function
  {
    static constexpr std::size_t unlimited = std::string::npos;

    std::string name;
    Operation operation;
    std::size_t min_arguments = 1, max_arguments = 1;

    /** Builds the call. Throws std::domain_error for a constant parameter that is out of range. */
    NodePtr (*build)(Operation, const std::vector<NodePtr> &) = make;
  };

  /** From the loosest binding to the tightest. */
  enum class Precedence
  {
    disjunction,
    conjunction,
    comparison,
    sum,
    product,
    sign,
    power,
    atom
  };

  constexpr Precedence
  tighter_than(const Precedence precedence)
  {
    return static_cast<Precedence>(static_cast<int>(precedence) + 1);
  }

  struct Infix
  {
    std::string symbol;
    Operation operation;
    Precedence precedence;

    /** As Function::build. */
    NodePtr (*build)(Operation, const std::vector<NodePtr> &) = make;
  };

  /** The first entry for an operation is how it is printed. `&&` and `||` become selections. */
  const std::vector<Infix> &
  infix_operators();

  /** The first function with a given operation lends it its name. */
  const std::vector<Function> &
  functions();

  /** Null if there is none. */
  const Function *
  find_function(const std::string &name);
} // namespace hereditas::symbolic
