#include "conditions.h"

#include <hereditas/base/error.h>

#include <algorithm>

#include "interpreter.h"

namespace hereditas::model
{
  namespace
  {
    void
    check_dirichlet_value(const AtomTable &table,
                          const Expression &value,
                          const bool of_second_order)
    {
      for (const Quantity *quantity : table.quantities_in(value))
        if (of_second_order)
          throw Mistake("with a time derivative above the order 1, a Dirichlet value must be a "
                        "formula in position and time");
        else if (quantity->integrand && !quantity->is_given)
          throw Mistake("a Dirichlet value cannot hold " + quantity->formula.text() +
                        ", a dt or memory of a whole formula; give that a Field of its own");
        else if (!quantity->integrand && quantity->reading.kind == Reading::Kind::rate)
          throw Mistake("a Dirichlet value cannot hold the present rate " +
                        quantity->formula.text() +
                        "; give that a Field of its own, or put it into a neumann value");
    }
  } // namespace

  std::vector<BoundaryPart>
  parts_in_force(const Problem &problem, const std::vector<BoundaryPart> &parts)
  {
    const unsigned int n_whole_sides = std::count_if(
      parts.begin(), parts.end(), [](const BoundaryPart &part) { return part.id && !part.where; });
    const bool is_covered = problem.mesh.file.empty() && n_whole_sides == 2 * problem.dimension;
    return {parts.begin() + (is_covered ? 1 : 0), parts.end()};
  }

  std::vector<BoundaryPart>
  closed_boundary(const std::string &origin)
  {
    BoundaryPart part;
    part.type = BoundaryType::neumann;
    part.origin = origin;
    return {part};
  }

  Conditions::Conditions(AtomTable &table, const Row &row)
    : table(table)
    , field(row.field % table.problem.fields.size())
  {
    if (!row.has_space_derivatives)
      return;
    for (const FieldBoundary &written : table.settings(field).boundary)
      {
        Condition condition{&written, std::nullopt,
                            interpret_boundary_formula(table, written.coefficient)};
        if (written.part.type != BoundaryType::robin && !condition.coefficient.is_zero())
          throw InputError(written.coefficient.origin, "only Type = robin has a coefficient");
        if (written.value.text != "exact")
          condition.value = interpret_boundary_formula(table, written.value);
        if (written.part.type == BoundaryType::dirichlet && condition.value)
          table.place.blame(
            [&] { check_dirichlet_value(table, *condition.value, table.is_hidden(row.field)); });
        conditions.push_back(std::move(condition));
      }
  }

  std::vector<Expression>
  Conditions::formulas() const
  {
    std::vector<Expression> result;
    for (const Condition &condition : conditions)
      result.insert(result.end(), {condition.value.value_or(0.), condition.coefficient});
    return result;
  }

  BoundaryPart
  Conditions::resolved(const Condition &condition, const Row &row, ExactValues &exact) const
  {
    const WrittenFormula &written = condition.written->value;
    BoundaryPart part = condition.written->part;
    part.coefficient = condition.coefficient;
    if (condition.value)
      {
        part.value = *condition.value;
        return part;
      }

    Expression left_side = table.atom(field);
    if (part.type != BoundaryType::dirichlet)
      {
        left_side = part.coefficient * left_side;
        for (unsigned int d = 0; d < table.problem.dimension; ++d)
          left_side = difference(left_side, row.residual.flux[d] *
                                              Expression::variable(variables::normal + d));
      }
    part.value = Place{&written, 0}
                   .blame([&] { return exact.of(left_side, "exact"); })
                   .with_origin(written.origin);
    return part;
  }

  std::vector<BoundaryPart>
  Conditions::of_equation(const Row &row, ExactValues &exact) const
  {
    const bool is_for_rate = row.field != field;
    std::vector<BoundaryPart> parts;
    for (const Condition &condition : conditions)
      {
        BoundaryPart &part = parts.emplace_back(resolved(condition, row, exact));
        if (part.type == BoundaryType::dirichlet && is_for_rate)
          part.value = part.value.derivative(variables::t);
        else if (part.type == BoundaryType::robin &&
                 (is_for_rate || table.holds_unknown(part.coefficient)))
          {
            part.type = BoundaryType::neumann;
            part.value = difference(part.value, part.coefficient * table.atom(field))
                           .with_origin(part.value.origin());
            part.coefficient = 0.;
          }
      }
    return parts.empty() ? closed_boundary(table.settings(field).origin) : parts;
  }

  std::vector<BoundaryPart>
  Conditions::of_integrated_rate(const Row &row, ExactValues &exact) const
  {
    std::vector<BoundaryPart> parts;
    for (const Condition &condition : conditions)
      if (const BoundaryPart &written = condition.written->part;
          written.type == BoundaryType::dirichlet)
        parts.push_back(resolved(condition, row, exact));
      else
        parts.push_back({written.id, written.where, BoundaryType::neumann, 0., 0., written.origin});
    return parts.empty() ? closed_boundary(table.settings(field).origin) : parts;
  }
} // namespace hereditas::model
