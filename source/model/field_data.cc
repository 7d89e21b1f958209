#include "field_data.h"

#include <hereditas/base/error.h>

#include <cmath>
#include <limits>

namespace hereditas::model
{
  namespace
  {
    Expression
    start_value(const Expression &formula, const double time, const std::string &what)
    {
      Expression value = formula.substitute(variables::t, time);
      if (!std::isfinite(value.constant_value().value_or(0.)))
        throw InputError(formula.origin(), what + " is not a finite number");
      return value;
    }

    FieldData
    data_of_value(const FieldSettings &field, const bool is_solved)
    {
      const Expression fallback =
        field.exact_solution.value_or(Expression(0.).with_origin(field.origin));
      FieldData data;
      data.exact_solution = field.exact_solution;
      data.initial_value =
        start_value(field.initial_value.value_or(field.history.value_or(fallback)), 0.,
                    "its value at t = 0, the initial value,");
      data.history_is_default =
        !field.history && (!field.exact_solution || (field.initial_value && !is_solved));
      data.history =
        data.history_is_default ? data.initial_value : field.history.value_or(fallback);
      if (is_solved && data.history_is_default)
        data.history = 1. + Expression::variable(variables::x) +
                       Expression::variable(variables::y) + Expression::variable(variables::z);
      return data;
    }

    Expression
    initial_rate(const FieldSettings &field)
    {
      if (field.initial_rate)
        return start_value(*field.initial_rate, 0., "its value at t = 0");
      const Expression source = field.history.value_or(
        field.exact_solution.value_or(Expression(0.).with_origin(field.origin)));
      // At a kink the slope is that of the side on which the formula holds.
      const double beside = std::numeric_limits<double>::min() * (field.history ? -1. : 1.);
      return start_value(source.derivative(variables::t), source.is_smooth() ? 0. : beside,
                         "its slope at t = 0, the default of Initial rate,");
    }
  } // namespace

  FieldData
  field_data(const AtomTable &table, const std::size_t field, const bool is_solved)
  {
    const FieldSettings &settings = table.settings(field);
    if (!table.is_hidden(field))
      return data_of_value(settings, is_solved);

    FieldData data;
    data.initial_value = initial_rate(settings);
    data.history = data_of_value(settings, false).history.derivative(variables::t);
    if (settings.exact_solution)
      data.exact_solution = settings.exact_solution->derivative(variables::t);
    return data;
  }
} // namespace hereditas::model
