#include "influences.h"

#include <algorithm>

namespace hereditas::model
{
  namespace
  {
    void
    add(std::vector<Influence> &list, const Influence &influence)
    {
      for (Influence &known : list)
        if (known.field == influence.field && known.directions == influence.directions &&
            known.order == influence.order && known.has_rate == influence.has_rate)
          {
            known.factor = sum(known.factor, influence.factor);
            return;
          }
      list.push_back(influence);
    }

    void
    add(AtomTable &table,
        std::vector<Influence> &list,
        const Quantity &quantity,
        const Expression &factor)
    {
      const Reading &reading = quantity.reading;
      if (reading.kind == Reading::Kind::delay)
        return;
      const std::vector<Influence> inner =
        quantity.integrand ?
          influences(table, *quantity.integrand) :
          std::vector<Influence>{{quantity.field, quantity.directions, 0., false, 1.}};
      const double order = order_of(reading), sign = sign_of(reading, table.problem.time.end_time);
      for (Influence influence : inner)
        {
          table.effort.spend(1 + list.size() / 16);
          influence.order += order;
          influence.has_rate = influence.has_rate || differentiates(reading);
          influence.factor = sign * factor * influence.factor;
          add(list, influence);
        }
    }
  } // namespace

  std::vector<Influence>
  influences(AtomTable &table, const Expression &formula)
  {
    const LinearParts parts = table.split(formula);
    std::vector<Influence> list;
    for (const auto &[variable, coefficient] : parts.coefficients)
      add(table, list, table[variable], coefficient);
    for (const Quantity *quantity : table.quantities_in(parts.rest))
      add(table, list, *quantity, table.partial_derivative(parts.rest, quantity->variable()));
    return list;
  }

  std::vector<Influence>
  influences(AtomTable &table, const Scalar &value)
  {
    std::vector<Influence> list;
    for (const Expression &part : value.parts())
      for (Influence &influence : influences(table, part))
        list.push_back(std::move(influence));
    return list;
  }

  std::optional<double>
  highest_rate(const std::vector<Influence> &list, const std::size_t field)
  {
    std::optional<double> highest;
    for (const Influence &influence : list)
      if (influence.field == field && influence.has_rate)
        highest = std::max(highest.value_or(influence.order), influence.order);
    return highest;
  }
} // namespace hereditas::model
