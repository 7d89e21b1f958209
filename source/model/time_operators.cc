#include "time_operators.h"

#include <hereditas/base/format.h>

#include <algorithm>

#include "jumps.h"

namespace hereditas::model
{
  namespace
  {
    using Kind = Reading::Kind;

    bool
    is_first_rate(const Reading &reading)
    {
      return reading.kind == Kind::rate && reading.order == 1.;
    }

    Expression
    read(AtomTable &table, const Reading &outer, const Expression &formula);

    /** The reading @p outer of @p inner, if that needs no point atom of its own. */
    std::optional<Expression>
    composed(AtomTable &table, const Reading &outer, const Quantity &inner)
    {
      const auto atom = [&](Reading reading, const bool of_rate) {
        reading.of_rate = of_rate;
        return table.atom(inner.field, reading, inner.directions);
      };
      // The derivative of an earlier value is the earlier value of the derivative.
      if (outer.kind == Kind::rate && inner.reading.kind == Kind::delay)
        {
          if (inner.integrand)
            return table.point_atom(inner.reading, read(table, outer, *inner.integrand));
          return is_first_rate(outer) ? atom(inner.reading, true) :
                                        table.point_atom(inner.reading, atom(outer, false));
        }
      if (inner.integrand)
        return std::nullopt;
      if (inner.reading.kind == Kind::value)
        return atom(outer, false);
      if (outer.kind == Kind::memory && is_first_rate(inner.reading))
        return atom(outer, true);
      return std::nullopt;
    }

    Expression
    rate_by_chain_rule(AtomTable &table, const Expression &formula)
    {
      return table.chain_rule(formula, variables::t, [&](const Quantity &quantity) {
        const std::optional<Expression> rate = composed(table, rate_reading(1.), quantity);
        return rate ? *rate : table.point_atom(rate_reading(1.), quantity.formula);
      });
    }

    Expression
    read(AtomTable &table, const Reading &outer, const Expression &formula)
    {
      LinearParts parts = table.split(formula);
      Expression result = is_first_rate(outer) ? rate_by_chain_rule(table, parts.free) :
                                                 table.point_atom(outer, parts.free);
      for (const auto &[variable, coefficient] : parts.coefficients)
        {
          const bool is_steady =
            !coefficient.depends_on(variables::t) && !coefficient.depends_on_solution();
          if (const auto atom = is_steady ? composed(table, outer, table[variable]) : std::nullopt)
            result = sum(result, coefficient * *atom);
          else
            parts.rest = sum(parts.rest, coefficient * table[variable].formula);
        }

      // The rate of the whole formula would have the slope of a lag as a factor, and an impulse
      // where the history jumps to the initial value.
      const std::vector<const Quantity *> used = table.quantities_in(parts.rest);
      if (is_first_rate(outer) &&
          std::any_of(used.begin(), used.end(), [](const Quantity *quantity) {
            return quantity->reading.kind == Kind::delay;
          }))
        return sum(result, rate_by_chain_rule(table, parts.rest));
      return sum(result, table.point_atom(outer, parts.rest));
    }

    /** Prepares @p formula for a further derivative: its first rates become hidden fields. */
    Expression
    with_rates_as_fields(AtomTable &table, const Expression &formula)
    {
      const Expression expanded = table.replace(formula, [&](const Quantity &quantity) {
        return quantity.integrand && is_first_rate(quantity.reading) ?
                 rate_by_chain_rule(table, *quantity.integrand) :
                 quantity.formula;
      });
      return table.replace(expanded, [&](const Quantity &quantity) {
        const Reading &reading = quantity.reading;
        const bool is_rate =
          is_first_rate(reading) || (reading.kind == Kind::delay && reading.of_rate);
        return is_rate && !quantity.integrand ? table.with_rate_as_field(quantity) :
                                                quantity.formula;
      });
    }

    void
    require_continuous(AtomTable &table, const Expression &formula)
    {
      if (jumps_in_time(table, formula))
        throw Mistake("this differentiates a formula that jumps in time, which gives an impulse; "
                      "put a factor that jumps in "
                      "front of dt, or smooth the jump with tanh");
    }
  } // namespace

  Expression
  time_derivative(AtomTable &table, const Expression &formula, const double order)
  {
    for (const Quantity *quantity : table.quantities_in(formula))
      if (quantity->order + order > 2. + 1e-12 || quantity->order >= 2.)
        throw Mistake("the derivatives in time add up to the order " +
                      rounded_text(quantity->order + order) + ", and the highest is 2; give " +
                      quantity->formula.text() + " a Field of its own");

    require_continuous(table, formula);
    const Expression operand = with_rates_as_fields(table, formula);
    if (order <= 1.)
      return read(table, rate_reading(order), operand);
    // The rounding makes 1.1 - 1 the order 0.1 that the user may have written elsewhere.
    return time_derivative(table, rate_by_chain_rule(table, operand),
                           rounded_value(order - 1., 14));
  }

  Expression
  remembered(AtomTable &table, const Reading &memory, const Expression &formula)
  {
    return memory.kernel.is_zero() ? Expression(0.) : read(table, memory, formula);
  }
} // namespace hereditas::model
