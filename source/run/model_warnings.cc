#include "model_warnings.h"

#include <hereditas/input/checks.h>

namespace hereditas
{
  namespace
  {
    /** What derived data are made from comes before them, and so takes the blame for a pole. */
    std::vector<Expression>
    coefficients_and_data(const Model &model)
    {
      std::vector<Expression> formulas;
      formulas.reserve(model.fields.size());
      for (const FieldModel &field : model.fields)
        formulas.push_back(field.exact_solution.value_or(0.));
      for (const FieldModel &field : model.fields)
        {
          const auto add = [&](const Expression &scalar, const std::array<Expression, 3> &vector) {
            for (const Expression &formula : {scalar, vector[0], vector[1], vector[2]})
              formulas.push_back(formula.with_origin(field.origin));
          };
          for (const LinearTerm &term : field.linear)
            {
              add(term.form.reaction, term.form.velocity);
              add(term.form.diffusion, term.form.drift);
              for (const std::array<Expression, 3> &row : term.form.tensor)
                add(0., row);
            }
          add(field.load.value, field.load.flux);
          add(field.nonlinear.value, field.nonlinear.flux);
          for (const BoundaryPart &part : field.boundary)
            formulas.insert(formulas.end(), {part.coefficient, part.value});
        }
      return formulas;
    }
  } // namespace

  std::vector<std::string>
  model_warnings(const Problem &problem, const Model &model)
  {
    std::vector<std::string> result = model.warnings;
    if (model.is_shorthand)
      return result;
    if (const auto pole = pole_warning(problem, coefficients_and_data(model), model.n_variables))
      result.push_back(*pole);
    return result;
  }
} // namespace hereditas
