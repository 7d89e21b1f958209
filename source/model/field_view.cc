#include <hereditas/model/field_view.h>

#include <algorithm>

namespace hereditas
{
  namespace
  {
    bool
    uses(const std::vector<Expression> &formulas, const Variable variable)
    {
      return std::any_of(formulas.begin(), formulas.end(),
                         [&](const Expression &formula) { return formula.depends_on(variable); });
    }

    Coefficients
    transport_of(const Form &form)
    {
      Coefficients result = form;
      Expression along_flow, square, trace;
      for (unsigned int i = 0; i < 3; ++i)
        result.velocity[i] = form.velocity[i] - form.drift[i];
      for (unsigned int i = 0; i < 3; ++i)
        {
          square = square + result.velocity[i] * result.velocity[i];
          trace = trace + form.tensor[i][i];
          for (unsigned int j = 0; j < 3; ++j)
            along_flow = along_flow + result.velocity[i] * form.tensor[i][j] * result.velocity[j];
        }
      if (!trace.is_zero())
        result.diffusion = result.diffusion + if_less(0., square, along_flow / square, trace / 3.);
      return result;
    }

    Coefficients
    divided(Coefficients coefficients, const Expression &capacity)
    {
      for (Expression *slot :
           {&coefficients.diffusion, &coefficients.velocity[0], &coefficients.velocity[1],
            &coefficients.velocity[2], &coefficients.reaction})
        *slot = *slot / capacity;
      return coefficients;
    }

    bool
    is_past_value(const Reading &reading)
    {
      return reading.kind != Reading::Kind::value && reading.kind != Reading::Kind::rate &&
             !reading.of_rate;
    }
  } // namespace

  FieldView::FieldView(const Model &model, const std::size_t field)
    : variable(model.atom(0, field).variable)
    , order(model.fields[field].order > 0. ? model.fields[field].order : lowest_order(model))
  {
    const FieldModel &equation = model.fields[field];
    const std::vector<Expression> formulas = nonlinear_formulas(model, field);
    source = equation.nonlinear.value + equation.load.value;

    Expression factor;
    for (const LinearTerm &term : equation.linear)
      if (const Reading &reading = model.readings[term.reading];
          term.field == field && reading.kind == Reading::Kind::rate && reading.order == order)
        {
          leading = term.reading;
          factor = term.form.reaction;
        }
    for (const std::size_t a : atoms_in(model, formulas))
      {
        const Atom &atom = model.atoms[a];
        const Reading &reading = model.readings[atom.reading];
        const bool is_own = atom.field == field && atom.directions.empty();
        is_complete = is_complete && is_own && (atom.reading == 0 || is_past_value(reading));
        if (is_own && reading.kind == Reading::Kind::rate && reading.order == order &&
            source.depends_on(atom.variable))
          {
            leading = atom.reading;
            factor = factor - source.derivative(atom.variable);
            source = source.substitute(atom.variable, 0.);
          }
      }
    capacity = factor.is_zero() ? capacity : factor;
    const bool has_plain_capacity = !capacity.depends_on_solution();
    const Expression divisor = has_plain_capacity ? capacity : 1.;

    for (const Atom &atom : model.atoms)
      if (atom.field == field && atom.directions.empty() &&
          is_past_value(model.readings[atom.reading]))
        terms.push_back({atom.variable, &model.readings[atom.reading], {}});
    for (const LinearTerm &term : equation.linear)
      {
        const Variable read = model.atom(term.reading, term.field).variable;
        const auto own = std::find_if(terms.begin(), terms.end(),
                                      [&](const Term &other) { return other.variable == read; });
        if (read == variable)
          transport = transport_of(term.form);
        else if (own != terms.end())
          own->coefficients = divided(transport_of(term.form), divisor);
        else if (term.field != field || model.readings[term.reading].kind == Reading::Kind::delay)
          {
            is_complete = false;
            source = source - term.form.reaction * Expression::variable(read);
          }
        for (const Expression &drift : term.form.drift)
          is_complete = is_complete && !drift.depends_on_position();
      }
    coefficients = divided(transport, divisor);
    source = source / capacity;

    for (const PointAtom &atom : model.point_atoms)
      is_complete = is_complete && !uses(formulas, atom.variable);
    for (const Expression &component : equation.nonlinear.flux)
      is_complete = is_complete && component.is_zero();
    for (const BoundaryPart &part : equation.boundary)
      is_complete = is_complete && !part.value.depends_on_solution();
  }

  std::vector<Expression>
  nonlinear_formulas(const Model &model, const std::size_t field)
  {
    const FieldModel &equation = model.fields[field];
    std::vector<Expression> formulas{equation.nonlinear.value};
    formulas.insert(formulas.end(), equation.nonlinear.flux.begin(), equation.nonlinear.flux.end());
    for (const BoundaryPart &part : equation.boundary)
      if (part.value.depends_on_solution())
        formulas.push_back(part.value);
    for (auto atom = model.point_atoms.rbegin(); atom != model.point_atoms.rend(); ++atom)
      if (uses(formulas, atom->variable))
        formulas.push_back(atom->integrand);
    return formulas;
  }

  std::vector<std::size_t>
  atoms_in(const Model &model, const std::vector<Expression> &formulas)
  {
    std::vector<std::size_t> indices;
    for (std::size_t a = 0; a < model.atoms.size(); ++a)
      if (uses(formulas, model.atoms[a].variable))
        indices.push_back(a);
    return indices;
  }

  std::vector<bool>
  readings_of(const Model &model, const std::size_t field)
  {
    std::vector<bool> used(model.readings.size(), false);
    const std::vector<Expression> formulas = nonlinear_formulas(model, field);
    for (const LinearTerm &term : model.fields[field].linear)
      used[term.reading] = true;
    for (const std::size_t a : atoms_in(model, formulas))
      used[model.atoms[a].reading] = true;
    for (const PointAtom &atom : model.point_atoms)
      used[atom.reading] = used[atom.reading] || uses(formulas, atom.variable);
    return used;
  }

  bool
  has_start(const Model &model, const FieldModel::Start start)
  {
    return std::any_of(model.fields.begin(), model.fields.end(),
                       [start](const FieldModel &field) { return field.start == start; });
  }

  bool
  solved_fields_read_rates(const Model &model)
  {
    for (std::size_t f = 0; f < model.fields.size(); ++f)
      {
        const std::vector<bool> used = readings_of(model, f);
        for (std::size_t r = 0; r < used.size(); ++r)
          if (used[r] && model.readings[r].kind == Reading::Kind::rate &&
              model.fields[f].start == FieldModel::Start::solved)
            return true;
      }
    return false;
  }

  bool
  jumps_give_impulses(const Model &model)
  {
    const auto owner = [&](const std::size_t f) { return model.fields[f].rate_of.value_or(f); };
    const auto takes_rate = [&](const std::size_t r) {
      const Reading &reading = model.readings[r];
      return reading.kind == Reading::Kind::rate ||
             (reading.kind == Reading::Kind::memory && reading.of_rate);
    };
    const auto is_rate = [&](const std::size_t reading, const std::size_t field) {
      return takes_rate(reading) || owner(field) != field;
    };
    for (std::size_t f = 0; f < model.fields.size(); ++f)
      {
        for (const LinearTerm &term : model.fields[f].linear)
          if (is_rate(term.reading, term.field) &&
              (owner(term.field) != owner(f) || !acts_pointwise(term.form)))
            return true;

        const auto reaches_out = [&](const Atom &atom) {
          return owner(atom.field) != owner(f) || !atom.directions.empty();
        };
        const std::vector<Expression> formulas = nonlinear_formulas(model, f);
        for (const std::size_t a : atoms_in(model, formulas))
          if (const Atom &atom = model.atoms[a];
              is_rate(atom.reading, atom.field) && reaches_out(atom))
            return true;
        for (const PointAtom &point : model.point_atoms)
          if (takes_rate(point.reading) && uses(formulas, point.variable))
            for (const std::size_t a : atoms_in(model, {point.integrand}))
              if (reaches_out(model.atoms[a]))
                return true;
      }
    return false;
  }

  double
  lowest_order(const Model &model)
  {
    double lowest = 1.;
    for (const FieldModel &field : model.fields)
      lowest = field.order > 0. ? std::min(lowest, field.order) : lowest;
    return lowest;
  }

  std::array<Expression *, 17>
  slots(Form &form)
  {
    std::array<Expression *, 17> all{&form.diffusion, &form.velocity[0], &form.velocity[1],
                                     &form.velocity[2], &form.reaction};
    for (unsigned int i = 0; i < 3; ++i)
      {
        all[5 + i] = &form.drift[i];
        for (unsigned int j = 0; j < 3; ++j)
          all[8 + 3 * i + j] = &form.tensor[i][j];
      }
    return all;
  }

  bool
  acts_pointwise(const Form &form)
  {
    Form rest = form;
    rest.reaction = 0.;
    const auto all = slots(rest);
    return std::all_of(all.begin(), all.end(), std::mem_fn(&Expression::is_zero));
  }
} // namespace hereditas
