#include "weak_form.h"

#include <algorithm>

#include "../expression/node.h"

namespace hereditas::model
{
  namespace
  {
    Form &
    form_of(AtomTable &table, FieldModel &model, const Quantity &atom)
    {
      const std::size_t key = atom.directions.empty() ?
                                atom.variable() :
                                table.atom(atom.field, atom.reading).graph()->variable;
      for (LinearTerm &term : model.linear)
        if (term.reading == key)
          return term.form;
      return model.linear.emplace_back(LinearTerm{key, atom.field, {}}).form;
    }

    /** Sorts the factor of the test function, or of its derivative in the @p direction. */
    void
    sort_integrand(AtomTable &table,
                   FieldModel &model,
                   const Expression &integrand,
                   const std::optional<unsigned int> direction)
    {
      LinearParts parts = table.split(integrand);
      for (const auto &[variable, coefficient] : parts.coefficients)
        if (const Quantity &quantity = table[variable]; quantity.integrand)
          parts.rest = sum(parts.rest, coefficient * quantity.formula);
        else if (Form &form = form_of(table, model, quantity); quantity.directions.empty())
          (direction ? form.drift[*direction] : form.reaction) = coefficient;
        else
          (direction ? form.tensor[*direction] : form.velocity)[quantity.directions[0]] =
            coefficient;
      (direction ? model.load.flux[*direction] : model.load.value) = opposite(parts.free);
      (direction ? model.nonlinear.flux[*direction] : model.nonlinear.value) = opposite(parts.rest);
    }

    void
    take_isotropic_part(Form &form, const unsigned int dimension)
    {
      for (unsigned int d = 1; d < dimension; ++d)
        if (form.tensor[d][d].graph() != form.tensor[0][0].graph())
          return;
      form.diffusion = form.tensor[0][0];
      for (unsigned int d = 0; d < dimension; ++d)
        form.tensor[d][d] = 0.;
    }

    std::optional<Expression>
    nonlinear_divergence(AtomTable &table, const Row &row)
    {
      const Scalar nonlinear{0., row.model.nonlinear.flux};
      if (!nonlinear.has_flux())
        return Expression(0.);
      for (const Quantity *quantity : table.quantities_under(nonlinear.parts()))
        if (quantity->integrand ? !quantity->is_given :
                                  quantity->field == row.field && quantity->holds_gradient)
          return std::nullopt;
      const bool is_convected =
        std::any_of(row.model.linear.begin(), row.model.linear.end(), [&](const LinearTerm &term) {
          return term.field == row.field && (Scalar{0., term.form.velocity}.has_flux() ||
                                             Scalar{0., term.form.drift}.has_flux());
        });
      return is_convected ? std::optional(piecewise_divergence(table, nonlinear.flux)) :
                            std::nullopt;
    }

    /** The manufactured source takes the place of the user's terms without fields, which it would
     * cancel. */
    void
    manufacture_load(AtomTable &table, Row &row, ExactValues &exact)
    {
      const LinearParts parts = table.split(row.residual.plain);
      Expression strong_form = sum(parts.rest, piecewise_divergence(table, row.residual.flux));
      for (const auto &[variable, coefficient] : parts.coefficients)
        strong_form = sum(strong_form, coefficient * table[variable].formula);
      row.model.load.value = exact.of(strong_form, "manufactured").with_origin(row.model.origin);

      std::map<std::string, Expression> solutions;
      for (const Quantity *quantity : table.quantities_under({strong_form}))
        if (const FieldSettings &field = table.settings(quantity->field); !quantity->integrand)
          solutions.emplace(field.name, field.exact_solution.value_or(0.));
      Expression shape;
      for (const auto &solution : solutions)
        shape = shape + solution.second;
      row.model.load_shape = shape;
    }
  } // namespace

  void
  sort_terms(AtomTable &table, Row &row, ExactValues &exact)
  {
    sort_integrand(table, row.model, row.residual.plain, std::nullopt);
    for (unsigned int d = 0; d < table.problem.dimension; ++d)
      sort_integrand(table, row.model, opposite(row.residual.flux[d]), d);
    for (LinearTerm &term : row.model.linear)
      take_isotropic_part(term.form, table.problem.dimension);
    row.model.nonlinear_divergence = nonlinear_divergence(table, row);
    if (row.is_manufactured)
      manufacture_load(table, row, exact);
  }
} // namespace hereditas::model
