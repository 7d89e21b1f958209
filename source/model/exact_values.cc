#include "exact_values.h"

#include <hereditas/expression/past_integrals.h>
#include <hereditas/expression/separation.h>

#include <cmath>

#include "../expression/build.h"
#include "jumps.h"

namespace hereditas::model
{
  namespace
  {
    using Kind = Reading::Kind;

    Expression
    now()
    {
      return Expression::variable(variables::t);
    }

    /** Applies a linear @p map in time to the time factors of @p f, so that one quadrature serves
     * all points. */
    template <typename Map>
    Expression
    separately(const Expression &f, const Map &map)
    {
      const Separation separation = separate(f);
      Expression result = map(separation.remainder);
      for (const Separation::Product &product : separation.products)
        result = result + map(product.time) * product.rest;
      return result;
    }

    Expression
    delayed(const Expression &lag, const Expression &f, const Expression &history)
    {
      return if_less(now(), lag, history.substitute(variables::t, now() - lag),
                     f.substitute(variables::t, now() - lag));
    }

    Expression
    remembered(const Expression &kernel,
               const std::optional<double> window,
               const Expression &f,
               const Expression &history)
    {
      Expression recent =
        separately(f, [&](const Expression &g) { return memory_integral(kernel, g, window); });
      if (!window)
        return recent;
      return recent + separately(history, [&](const Expression &g) {
               return history_integral(kernel, g, *window);
             });
    }

    Expression
    caputo_kernel(const double order)
    {
      using namespace symbolic;
      return Expression().with_graph(
               make(Operation::power, {variable_node(variables::age), number(-order)})) /
             std::tgamma(1. - order);
    }

    bool
    is_integral(const Reading &reading)
    {
      return reading.kind == Kind::memory || (reading.kind == Kind::rate && reading.order < 1.);
    }

    unsigned int
    integral_depth(const AtomTable &table, const Quantity &quantity)
    {
      std::map<Variable, unsigned int> depths;
      for (const Quantity *next : table.quantities_under({quantity.formula}))
        {
          unsigned int inner_depth = 0;
          for (const Quantity *inner : table.quantities_in(next->integrand.value_or(0.)))
            inner_depth = std::max(inner_depth, depths[inner->variable()]);
          depths[next->variable()] = inner_depth + (is_integral(next->reading) ? 1 : 0);
        }
      return depths[quantity.variable()];
    }
  } // namespace

  Expression
  ExactValues::of(const Expression &formula, const std::string &word)
  {
    for (const Quantity *quantity : table.quantities_under({formula}))
      if (!quantity->integrand && !data.at(quantity->field).exact_solution)
        throw Mistake("'" + word + "' needs Field " + table.settings(quantity->field).name +
                      "/Exact solution");
      // Each level multiplies the work by the hundreds of points of a quadrature.
      else if (integral_depth(table, *quantity) > 2)
        throw Mistake("'" + word +
                      "' supports two integrals over the past within each other, and " +
                      quantity->formula.text() + " has more");
    return table.replace(formula, [this](const Quantity &quantity) { return of(quantity); });
  }

  Expression
  ExactValues::of(const Quantity &quantity)
  {
    if (values.count(quantity.variable()) == 0)
      values.emplace(quantity.variable(), compute(quantity));
    return values.at(quantity.variable());
  }

  Expression
  ExactValues::differentiated(Expression formula, const Quantity &atom)
  {
    for (const unsigned int direction : atom.directions)
      formula = table.partial_derivative(formula, variables::x + direction);
    return atom.reading.of_rate ? table.partial_derivative(formula, variables::t) : formula;
  }

  Expression
  ExactValues::operand(const Quantity &quantity)
  {
    if (quantity.integrand)
      return table.replace(*quantity.integrand,
                           [this](const Quantity &inner) { return of(inner); });
    return differentiated(data.at(quantity.field).exact_solution.value_or(0.), quantity);
  }

  Expression
  ExactValues::operand_before(const Quantity &quantity)
  {
    if (!reaches_history(quantity.reading))
      return 0.;
    if (quantity.integrand)
      return table.replace(*quantity.integrand,
                           [this](const Quantity &inner) { return before(inner); });
    return differentiated(data.at(quantity.field).history, quantity);
  }

  /** The operators that start at t = 0 are zero until then. */
  Expression
  ExactValues::before(const Quantity &quantity)
  {
    const Reading &reading = quantity.reading;
    if (is_integral(reading))
      return 0.;
    const Expression history = differentiated(data.at(quantity.field).history, quantity);
    if (reading.kind == Kind::rate)
      return table.partial_derivative(history, variables::t);
    return reading.kind == Kind::delay ? history.substitute(variables::t, now() - reading.lag) :
                                         history;
  }

  Expression
  ExactValues::operand_rate(const Quantity &quantity)
  {
    if (!quantity.integrand)
      return table.partial_derivative(operand(quantity), variables::t);

    const Expression &integrand = *quantity.integrand;
    const auto exact = [this](const Expression &formula) {
      return table.replace(formula, [this](const Quantity &inner) { return of(inner); });
    };
    Expression result = exact(table.partial_derivative(integrand, variables::t));
    for (const Quantity *inner : table.quantities_in(integrand))
      {
        if (rates.count(inner->variable()) == 0)
          rates.emplace(inner->variable(), rate(*inner));
        result = result + exact(table.partial_derivative(integrand, inner->variable())) *
                            rates.at(inner->variable());
      }
    return result;
  }

  Expression
  ExactValues::compute(const Quantity &quantity)
  {
    const Reading &reading = quantity.reading;
    Expression f = operand(quantity);
    if (reading.kind == Kind::value)
      return f;
    if (reading.kind == Kind::delay)
      return delayed(reading.lag, f, operand_before(quantity));
    if (reading.kind == Kind::memory)
      return remembered(reading.kernel, reading.window, f, operand_before(quantity));
    if (reading.order == 1.)
      return operand_rate(quantity);
    // caputo_derivative() also follows jumps, but cannot differentiate an integral.
    if (Bounds(f).has_opaque_part())
      return remembered(caputo_kernel(reading.order), std::nullopt, operand_rate(quantity), 0.);
    return separately(f, [&](const Expression &g) { return caputo_derivative(g, reading.order); });
  }

  Expression
  ExactValues::rate(const Quantity &quantity)
  {
    if (is_integral(quantity.reading))
      return memory_rate(quantity);
    return table.partial_derivative(of(quantity), variables::t);
  }

  /** The rate of the integral of K f is that of K_t f + K f', and what the step of f at t = 0 adds.
   */
  Expression
  ExactValues::memory_rate(const Quantity &quantity)
  {
    const Reading &reading = quantity.reading;
    const bool is_caputo = reading.kind == Kind::rate;
    const Expression kernel = is_caputo ? caputo_kernel(reading.order) : reading.kernel;
    const Expression f = is_caputo ? operand_rate(quantity) : operand(quantity),
                     history = operand_before(quantity);
    const Expression slope =
      is_caputo ? table.partial_derivative(f, variables::t) : operand_rate(quantity);
    const Expression step = f.substitute(variables::t, 0.) - history.substitute(variables::t, 0.);
    if ((!Bounds(f).has_opaque_part() && jumps_in_time(table, f)) ||
        !std::isfinite(step.constant_value().value_or(0.)))
      throw Mistake("the exact rate of " + quantity.formula.text() +
                    " is not supported where its integrand jumps or starts infinite");

    Expression at_start = kernel.substitute(variables::age, now()) * step;
    if (reading.window)
      at_start = if_less(now(), *reading.window, at_start, 0.);
    return at_start +
           remembered(table.partial_derivative(kernel, variables::t), reading.window, f, history) +
           remembered(kernel, reading.window, slope,
                      table.partial_derivative(history, variables::t));
  }
} // namespace hereditas::model
