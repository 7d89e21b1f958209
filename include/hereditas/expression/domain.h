#pragma once

#include <hereditas/expression/expression.h>

/**
 * Where a formula that uses the solution is defined. A root is `sqrt`, or a power with a positive
 * exponent that is not whole, of something that uses the solution: its radicand.
 */
namespace hereditas
{
  /** The @p formula with a negative radicand counted as 0. */
  Expression
  with_clipped_roots(const Expression &formula);

  /** The radicands that may be negative. Each is 0 where its branch of an `if` is not taken. */
  std::vector<Expression>
  radicands(const Expression &formula);

  /** The values of the solution at which a radicand plainly vanishes; always among them 0. */
  std::vector<double>
  radicand_zeros(const Expression &formula);

  /** Whether a root with an exponent below 1 gives the @p formula an unbounded slope. */
  bool
  has_steep_root(const Expression &formula);

  /** The factors that use u, may vanish, and are divided by. Such a pole may be removable. */
  std::vector<Expression>
  divisors(const Expression &formula);

  /** The larger of @p formula and @p level if the @p side is positive, and else the smaller. */
  Expression
  bounded_by(const Expression &formula, double level, double side);

  /** Whether interval arithmetic leaves room for a negative value. */
  bool
  may_be_negative(const Expression &formula);
} // namespace hereditas
