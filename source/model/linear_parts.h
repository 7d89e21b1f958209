#pragma once

#include <hereditas/expression/expression.h>

#include "effort.h"

namespace hereditas::model
{
  /** A formula as free + sum of coefficient*unknown + rest. Only the rest holds further unknowns.
   */
  struct LinearParts
  {
    Expression free;
    std::map<Variable, Expression> coefficients;
    Expression rest;
  };

  /**
   * Sorts the terms of @p formula. Only factors without unknowns are distributed over sums, so
   * u*(1 - u) stays whole.
   */
  LinearParts
  linear_parts(const Expression &formula,
               const std::function<bool(Variable)> &is_unknown,
               Effort &effort);

  /** As +, - and the sign, but without signs that cancel, as in a - (-b) and -(a - b). */
  Expression
  sum(const Expression &a, const Expression &b);
  Expression
  difference(const Expression &a, const Expression &b);
  Expression
  opposite(const Expression &a);
} // namespace hereditas::model
