#pragma once

#include "build.h"

// The grammar of formulas and equations. It lists the steps that compute a text, and leaves the
// kind of value that they compute to its user.
namespace hereditas::symbolic
{
  /** Takes its operands from the end of a stack of values, and puts its result there. */
  struct Step
  {
    enum class Kind
    {
      /** A number, a name, an infix operator or a function, which `build` computes. */
      formula,

      /** One of Dialect::operators, or an earlier value of one of Dialect::fields. */
      operator_call,
      field_call,

      /** Entries in square brackets. */
      list,

      /** The two sides of an equation. It is the last step. */
      equation
    };

    Kind kind;

    /** The token that stands for the step, and where it is. Both kinds of choice are "if". */
    std::string name;
    std::size_t offset;

    std::size_t n_operands;

    /** Throws std::domain_error for a constant operand that is out of range. */
    std::function<NodePtr(const std::vector<NodePtr> &)> build;
  };

  /** What equations add to the language of formulas, beside square brackets. */
  struct Dialect
  {
    struct Operator
    {
      std::size_t min_arguments = 1, max_arguments = 1;

      /** For the arguments that have names of their own. */
      std::map<std::size_t, Symbols> symbols;
    };

    std::map<std::string, Operator> operators;

    /** Variables that may be followed by a time in brackets. */
    std::vector<std::string> fields;

    /** Whether the text is two formulas with '=' between them. */
    bool is_equation = false;
  };

  /** The steps of @p text, operands first. Throws SyntaxError. */
  std::vector<Step>
  parse_steps(const std::string &text, const Symbols &symbols, const Dialect *dialect = nullptr);
} // namespace hereditas::symbolic
