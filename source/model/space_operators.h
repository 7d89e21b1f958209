#pragma once

#include "atom_table.h"

// All of these throw Mistake for what has no weak form.
namespace hereditas::model
{
  using Components = std::array<Expression, 3>;

  /** The number plain + div(flux). */
  struct Scalar
  {
    bool
    has_flux() const;

    /** The plain part, and then the components of the flux. */
    std::vector<Expression>
    parts() const;

    Expression plain;
    Components flux{};
  };

  /** Applies @p rule to the matching parts of @p a and @p b. */
  Scalar
  partwise(const Scalar &a,
           const Scalar &b,
           const std::function<Expression(const Expression &, const Expression &)> &rule);

  /** Applies @p map, which commutes with derivatives in space. */
  Scalar
  partwise(const Scalar &a, const std::function<Expression(const Expression &)> &map);

  /** The derivative by the chain rule, which holds between the jumps of @p formula. */
  Expression
  piecewise_slope(AtomTable &table, const Expression &formula, unsigned int direction);

  Expression
  piecewise_divergence(AtomTable &table, const Components &flux);

  /** One formula for @p value. Refuses a second derivative of a field with the @p complaint. */
  Expression
  written_out(AtomTable &table, const Scalar &value, const std::string &complaint);

  /** The same for an operand of a function that is not linear. */
  Expression
  nonlinear_operand(AtomTable &table, const Scalar &value);

  /** The same for an operand of a derivative in space. */
  Expression
  derivative_operand(AtomTable &table, const Scalar &value);

  /** It goes to the flux if it is @p to_flux, or is a second derivative of a field. */
  Scalar
  space_derivative(AtomTable &table, const Scalar &value, unsigned int direction, bool to_flux);

  Scalar
  product(AtomTable &table, Scalar a, Scalar b);
} // namespace hereditas::model
