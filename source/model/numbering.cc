#include "numbering.h"

#include <algorithm>

#include "../expression/build.h"

namespace hereditas::model
{
  namespace
  {
    /** The formulas of @p field that may use quantities. */
    std::vector<Expression *>
    formulas_of(FieldModel &field)
    {
      std::vector<Expression *> list{&field.load.value, &field.nonlinear.value};
      const auto add = [&list](Components &vector) {
        for (Expression &component : vector)
          list.push_back(&component);
      };
      add(field.load.flux);
      add(field.nonlinear.flux);
      for (LinearTerm &term : field.linear)
        {
          list.insert(list.end(), {&term.form.diffusion, &term.form.reaction});
          add(term.form.velocity);
          add(term.form.drift);
          std::for_each(term.form.tensor.begin(), term.form.tensor.end(), add);
        }
      if (field.nonlinear_divergence)
        list.push_back(&*field.nonlinear_divergence);
      for (BoundaryPart &part : field.boundary)
        list.insert(list.end(), {&part.value, &part.coefficient});
      return list;
    }

    class Numbering
    {
    public:
      Numbering(AtomTable &table, const std::vector<Row> &rows, ExactValues &exact)
        : table(table)
        , exact(exact)
      {
        for (const Row &row : rows)
          {
            field_numbers[row.field] = model.fields.size();
            model.fields.push_back(row.model);
            add(table[table.atom(row.field).graph()->variable]);
          }
      }

      Model
      finish()
      {
        for (FieldModel &field : model.fields)
          {
            for (LinearTerm &term : field.linear)
              {
                const Quantity &atom = table[term.reading];
                add(atom);
                term.reading = reading_number(atom.reading);
                term.field = field_numbers.at(term.field);
              }
            for (Expression *formula : formulas_of(field))
              *formula = renumbered(*formula);
          }
        return std::move(model);
      }

    private:
      Expression
      renumbered(const Expression &formula)
      {
        return table.replace(formula, [this](const Quantity &quantity) { return add(quantity); });
      }

      /** What stands for @p quantity in the model. */
      Expression
      add(const Quantity &quantity)
      {
        if (quantity.is_given)
          return exact.of(quantity);
        if (const auto found = replacements.find(quantity.variable()); found != replacements.end())
          return found->second;

        // The integrand is first, so that its own point atoms come before this one.
        const Expression integrand = renumbered(quantity.integrand.value_or(0.));
        const Variable variable = model.n_variables++;
        const std::size_t reading = reading_number(quantity.reading);
        if (quantity.integrand)
          model.point_atoms.push_back({variable, reading, integrand});
        else
          model.atoms.push_back(
            {variable, reading, field_numbers.at(quantity.field), quantity.directions});
        return replacements[quantity.variable()] = Expression().with_graph(
                 symbolic::variable_node(variable, quantity.formula.text()));
      }

      std::size_t
      reading_number(const Reading &reading)
      {
        const std::size_t number =
          std::find_if(model.readings.begin(), model.readings.end(),
                       [&](const Reading &known) { return known == reading; }) -
          model.readings.begin();
        if (number == model.readings.size())
          model.readings.emplace_back(reading).label = written(reading, "...");
        return number;
      }

      AtomTable &table;
      ExactValues &exact;
      Model model;
      std::map<std::size_t, std::size_t> field_numbers;
      std::map<Variable, Expression> replacements;
    };
  } // namespace

  Model
  numbered_model(AtomTable &table, const std::vector<Row> &rows, ExactValues &exact)
  {
    Model model = Numbering(table, rows, exact).finish();
    for (FieldModel &field : model.fields)
      for (Expression *formula : formulas_of(field))
        if (formula->origin().empty())
          *formula = formula->with_origin(field.origin);
    return model;
  }
} // namespace hereditas::model
