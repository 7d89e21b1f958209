#include "methods.h"

#include <hereditas/base/error.h>

#include <algorithm>

#include "conditions.h"

namespace hereditas::model
{
  namespace
  {
    /** What stands in the way of a method, to follow "does not apply to". */
    using Obstacle = std::optional<std::string>;

    bool
    is_zero(const Components &vector)
    {
      return !Scalar{0., vector}.has_flux();
    }

    Obstacle
    caputo_order(const Model &model)
    {
      for (const Reading &reading : model.readings)
        if (reading.kind == Reading::Kind::rate && reading.order != 1.)
          return "a Caputo derivative";
      return std::nullopt;
    }

    bool
    is_used_outside_linear_terms(const FieldModel &field, const Variable variable)
    {
      std::vector<Expression> formulas =
        Scalar{field.nonlinear.value, field.nonlinear.flux}.parts();
      for (const BoundaryPart &part : field.boundary)
        formulas.push_back(part.value);
      return std::any_of(formulas.begin(), formulas.end(), [variable](const Expression &formula) {
        return formula.depends_on(variable);
      });
    }

    /** What sets @p model apart from M dt(u) = f(u and its past), in which dt may be of any order.
     */
    Obstacle
    beyond_explicit_rates(const Model &model)
    {
      if (!model.point_atoms.empty())
        return "dt or memory of a whole formula, as in " +
               written(model.readings[model.point_atoms[0].reading],
                       model.point_atoms[0].integrand.text());
      if (std::any_of(model.readings.begin(), model.readings.end(), std::mem_fn(&Reading::of_rate)))
        return "a time derivative that is delayed or stands under memory";
      for (const FieldModel &field : model.fields)
        {
          if (field.start != FieldModel::Start::given)
            return "an equation without a time derivative, as that of " + field.name;
          for (const Atom &atom : model.atoms)
            if (differentiates(model.readings[atom.reading]) &&
                is_used_outside_linear_terms(field, atom.variable))
              return "a time derivative in a nonlinear term or on the boundary, as for " +
                     field.name;
          for (const BoundaryPart &part : field.boundary)
            if (part.type == BoundaryType::dirichlet && part.value.depends_on_solution())
              return "a Dirichlet value that uses the fields";
        }
      return std::nullopt;
    }

    void
    check_scheme(const Problem &problem, const Model &model)
    {
      const Scheme scheme = problem.time.scheme;
      const Obstacle caputo = caputo_order(model),
                     any = caputo ? caputo : beyond_explicit_rates(model);
      const Obstacle obstacle = scheme == Scheme::bdf || scheme == Scheme::l1 ? std::nullopt :
                                scheme == Scheme::backward_euler              ? caputo :
                                                                                any;
      if (obstacle)
        throw InputError(problem.origin("Time/Scheme"), name(scheme) + " does not apply to " +
                                                          *obstacle + "; use bdf or " +
                                                          (caputo ? "l1" : "backward-euler"));
      if (any && problem.time.start == Start::history)
        throw InputError(problem.origin("Time/Start"),
                         "'history' does not apply to " + *any + "; use ramp");
    }

    Obstacle
    beyond_constant_coefficients(const Model &model)
    {
      const FieldModel &field = model.fields[0];
      unsigned int n_rates = 0;
      for (const auto &[reading, unused, form] : field.linear)
        {
          for (const Expression &coefficient : {form.diffusion, form.velocity[0], form.reaction})
            if (!coefficient.constant_value())
              return "coefficients that vary";
          if (!is_zero(form.drift))
            return "convection that stands under div";
          if (differentiates(model.readings[reading]) &&
              (++n_rates > 1 || !form.diffusion.is_zero() || !is_zero(form.velocity)))
            return "several time derivatives, or one of a derivative in space";
        }
      if (!is_zero(field.nonlinear.flux) || !is_zero(field.load.flux) ||
          std::any_of(model.atoms.begin(), model.atoms.end(),
                      [](const Atom &atom) { return !atom.directions.empty(); }))
        return "a nonlinear term or a source with derivatives in space";
      return std::nullopt;
    }

    void
    check_dual_bernstein(const Problem &problem, const Model &model)
    {
      Obstacle obstacle = model.fields.size() > 1 ? "several fields, or an order above 1" :
                                                    beyond_explicit_rates(model);
      if (!obstacle)
        obstacle = beyond_constant_coefficients(model);

      for (const BoundaryPart &part : parts_in_force(problem, model.fields[0].boundary))
        if (!obstacle && part.type != BoundaryType::dirichlet)
          obstacle = "an end without a Dirichlet condition";
      if (obstacle)
        throw InputError(problem.origin("Element/Family"), "dual-bernstein does not apply to " +
                                                             *obstacle +
                                                             "; bernstein takes any equation");
    }
  } // namespace

  void
  check_methods(const Problem &problem, const Model &model)
  {
    check_scheme(problem, model);
    if (problem.element.family == Family::dual_bernstein)
      check_dual_bernstein(problem, model);
  }
} // namespace hereditas::model
