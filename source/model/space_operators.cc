#include "space_operators.h"

#include <algorithm>

#include "jumps.h"

namespace hereditas::model
{
  namespace
  {
    bool
    has_second_derivative(const AtomTable &table, const Scalar &value)
    {
      return std::any_of(value.flux.begin(), value.flux.end(),
                         [&](const Expression &part) { return table.holds_gradient(part); });
    }

    bool
    flux_is_given(const AtomTable &table, const Scalar &value)
    {
      return std::none_of(value.flux.begin(), value.flux.end(),
                          [&](const Expression &part) { return table.holds_unknown(part); });
    }

    Expression
    slope(AtomTable &table, const Expression &formula, const unsigned int direction)
    {
      if (jumps_in_space(table, formula))
        throw Mistake("this differentiates a formula that jumps in space, which gives a delta "
                      "function; a factor that "
                      "jumps belongs right under div, as in div(a*grad(u)) or div(a*[u, 0])");
      return piecewise_slope(table, formula, direction);
    }
  } // namespace

  bool
  Scalar::has_flux() const
  {
    return !std::all_of(flux.begin(), flux.end(), std::mem_fn(&Expression::is_zero));
  }

  std::vector<Expression>
  Scalar::parts() const
  {
    return {plain, flux[0], flux[1], flux[2]};
  }

  Scalar
  partwise(const Scalar &a,
           const Scalar &b,
           const std::function<Expression(const Expression &, const Expression &)> &rule)
  {
    Scalar result{rule(a.plain, b.plain)};
    for (unsigned int d = 0; d < result.flux.size(); ++d)
      if (!a.flux[d].is_zero() || !b.flux[d].is_zero())
        result.flux[d] = rule(a.flux[d], b.flux[d]);
    return result;
  }

  Scalar
  partwise(const Scalar &a, const std::function<Expression(const Expression &)> &map)
  {
    return partwise(a, {}, [&](const Expression &part, const Expression &) { return map(part); });
  }

  Expression
  piecewise_slope(AtomTable &table, const Expression &formula, const unsigned int direction)
  {
    return table.chain_rule(formula, variables::x + direction, [&](const Quantity &quantity) {
      if (quantity.integrand)
        return table.point_atom(quantity.reading,
                                piecewise_slope(table, *quantity.integrand, direction));
      std::vector<unsigned int> directions = quantity.directions;
      directions.push_back(direction);
      return table.atom(quantity.field, quantity.reading, directions);
    });
  }

  Expression
  piecewise_divergence(AtomTable &table, const Components &flux)
  {
    Expression result;
    for (unsigned int d = 0; d < table.problem.dimension; ++d)
      result = sum(result, piecewise_slope(table, flux[d], d));
    return result;
  }

  Expression
  written_out(AtomTable &table, const Scalar &value, const std::string &complaint)
  {
    if (has_second_derivative(table, value))
      throw Mistake(complaint);
    Expression result = value.plain;
    for (unsigned int d = 0; d < table.problem.dimension; ++d)
      if (!value.flux[d].is_zero())
        result = sum(result, slope(table, value.flux[d], d));
    return result;
  }

  Expression
  nonlinear_operand(AtomTable &table, const Scalar &value)
  {
    return written_out(
      table, value,
      "this is not linear in a second derivative in space; such a derivative may only be "
      "added, multiplied by a factor, or stand under dt or memory");
  }

  Expression
  derivative_operand(AtomTable &table, const Scalar &value)
  {
    return written_out(
      table, value,
      "this is a third derivative in space, and only two are supported; give the second "
      "derivative a Field of its own, as in w = laplace(u)");
  }

  Scalar
  space_derivative(AtomTable &table,
                   const Scalar &value,
                   const unsigned int direction,
                   const bool to_flux)
  {
    const Expression operand = derivative_operand(table, value);
    if (!to_flux && !table.holds_gradient(operand))
      return {slope(table, operand, direction)};
    Scalar result;
    result.flux[direction] = operand;
    return result;
  }

  Scalar
  product(AtomTable &table, Scalar a, Scalar b)
  {
    if (!a.has_flux() && !b.has_flux())
      return {a.plain * b.plain};
    if (!b.has_flux() || has_second_derivative(table, a) ||
        (a.has_flux() && flux_is_given(table, b)))
      std::swap(a, b);

    const Expression factor = nonlinear_operand(table, a);
    if (table.holds_gradient(factor))
      return {factor *
              written_out(
                table, b,
                "a factor of a second derivative must not hold a derivative in space; write the "
                "term as the divergence of a flux, as in div(dot(grad(u), grad(u))*grad(u))")};
    if (jumps_in_space(table, factor))
      {
        if (flux_is_given(table, b))
          return {factor * nonlinear_operand(table, b)};
        throw Mistake(
          "a factor in front of laplace or div must be continuous, and this one jumps; write "
          "div(a*grad(u)) for a diffusion a that jumps, or put a capacity in front of dt(u)");
      }

    // a div(F) = div(a F) - grad(a) . F
    Scalar result = partwise(b, [&](const Expression &part) { return factor * part; });
    for (unsigned int d = 0; d < table.problem.dimension; ++d)
      if (!b.flux[d].is_zero())
        result.plain = difference(result.plain, piecewise_slope(table, factor, d) * b.flux[d]);
    return result;
  }
} // namespace hereditas::model
