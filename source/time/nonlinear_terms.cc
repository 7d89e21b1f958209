#include <hereditas/base/error.h>
#include <hereditas/expression/domain.h>
#include <hereditas/model/field_view.h>
#include <hereditas/time/nonlinear_terms.h>

#include <set>

namespace hereditas
{
  namespace
  {
    std::vector<Expression>
    formulas_of(const Density &density)
    {
      return {density.value, density.flux[0], density.flux[1], density.flux[2]};
    }

    /** Those of the @p inputs that some of the @p formulas use. */
    Inputs
    used_by(const std::vector<Expression> &formulas, const Inputs &inputs)
    {
      Inputs used;
      std::copy_if(inputs.begin(), inputs.end(), std::back_inserter(used), [&](const Input &input) {
        return std::any_of(formulas.begin(), formulas.end(), [&](const Expression &formula) {
          return formula.depends_on(input.variable);
        });
      });
      return used;
    }

    /** The loops over faces know only the functions that do not vanish there. */
    void
    refuse_gradients(const Model &model, const std::vector<Expression> &on_boundary)
    {
      for (const std::size_t a : atoms_in(model, on_boundary))
        if (!model.atoms[a].directions.empty())
          throw InputError(on_boundary.front().origin(),
                           "a boundary value cannot use a field's derivative in space; the flux "
                           "itself is what a neumann or robin condition gives");
    }
  } // namespace

  NonlinearTerms::NonlinearTerms(const Space &space, const System &system, const Subspace &subspace)
    : space(space)
    , atoms(space, subspace, make_parts(system))
  {
  }

  std::vector<std::size_t>
  NonlinearTerms::make_parts(const System &system)
  {
    const Model &model = space.model;
    sites.emplace_back();
    std::vector<Expression> all;
    for (std::size_t f = 0; f < model.fields.size(); ++f)
      {
        const std::vector<Expression> own = formulas_of(system.nonlinear_part(f));
        if (std::all_of(own.begin(), own.end(), std::mem_fn(&Expression::is_zero)))
          continue;
        const Assembler &assembler = *interiors.emplace_back(space.make_assembler(0, true, f));
        const Expression divergence =
          assembler.upwinding() ? model.fields[f].nonlinear_divergence.value_or(0.) : 0.;
        parts.push_back(
          {f, 0, &assembler, system.nonlinear_part(f), with_clipped_roots(divergence)});
        sites[0].points = &assembler.points();
        all.insert(all.end(), own.begin(), own.end());
        all.push_back(divergence);
        stiff =
          stiff || !std::all_of(own.begin() + 1, own.end(), std::mem_fn(&Expression::is_zero));
      }
    add_point_atoms(all, sites[0]);

    for (std::size_t f = 0; f < model.fields.size(); ++f)
      for (const auto &[condition, faces, assembler] : space.fields[f].boundaries)
        if (std::vector<Expression> own{condition.value}; condition.value.depends_on_solution())
          {
            if (condition.type != BoundaryType::dirichlet)
              {
                parts.push_back({f,
                                 sites.size(),
                                 assembler.get(),
                                 {with_clipped_roots(condition.value), {}},
                                 0.});
                sites.push_back({&assembler->points(), {}, {}, {}});
                add_point_atoms(own, sites.back());
                all.insert(all.end(), own.begin(), own.end());
              }
            refuse_gradients(model, own);
          }

    std::set<double> levels;
    for (const Expression &formula : all)
      {
        steep = steep || has_steep_root(with_clipped_roots(formula));
        for (const double zero : radicand_zeros(with_clipped_roots(formula)))
          levels.insert(zero);
      }
    zeros.assign(levels.begin(), levels.end());
    stiff = stiff || !system.is_plain();
    return atoms_in(model, all);
  }

  void
  NonlinearTerms::add_point_atoms(std::vector<Expression> &formulas, Site &site) const
  {
    const std::vector<PointAtom> &all = space.model.point_atoms;
    for (auto atom = all.rbegin(); atom != all.rend(); ++atom)
      if (!used_by(formulas, {{atom->variable, nullptr}}).empty())
        {
          site.atoms.insert(site.atoms.begin(), &*atom);
          formulas.push_back(atom->integrand);
        }
  }

  void
  NonlinearTerms::start_point_pasts(const Past &fields, const TimeSettings &settings)
  {
    for (Site &site : sites)
      {
        site.pasts.clear();
        for (const PointAtom *atom : site.atoms)
          site.pasts.push_back(
            std::make_unique<PointPast>(space, *atom, *site.points, fields, settings));
      }
  }

  std::vector<PointPast *>
  NonlinearTerms::point_pasts() const
  {
    std::vector<PointPast *> all;
    for (const Site &site : sites)
      for (const std::unique_ptr<PointPast> &past : site.pasts)
        all.push_back(past.get());
    return all;
  }

  void
  NonlinearTerms::update(const Readings &readings, const double time, const bool all)
  {
    const Inputs &of_fields = atoms.update(readings, all);
    for (Site &site : sites)
      {
        site.inputs = of_fields;
        for (const std::unique_ptr<PointPast> &past : site.pasts)
          {
            Inputs needed = used_by({past->integrand}, site.inputs);
            past->evaluate(time, needed);
            site.inputs.push_back(needed.back());
          }
      }
  }

  std::vector<double>
  NonlinearTerms::errors_from_time(const double time, const unsigned int degree)
  {
    std::vector<double> largest(degree + 1, 0.);
    for (const Site &site : sites)
      for (const std::unique_ptr<PointPast> &past : site.pasts)
        {
          const std::vector<double> errors =
            past->errors_from_time(time, used_by({past->integrand}, site.inputs), degree);
          for (unsigned int j = 0; j <= degree; ++j)
            largest[j] = std::max(largest[j], errors[j]);
        }
    return largest;
  }

  void
  NonlinearTerms::load(const double time, OwnedVector &result) const
  {
    const std::size_t n_fields = space.fields.size();
    const bool is_single = parts.size() == 1 && n_fields == 1;
    if (!is_single)
      result.assign(space.unknowns().n_owned(), 0.);
    OwnedVector own;
    for (const auto &[field, site, assembler, density, divergence] : parts)
      {
        std::vector<Expression> formulas = formulas_of(density);
        formulas.push_back(divergence);
        assembler->load_density(density, divergence, time, used_by(formulas, sites[site].inputs),
                                is_single ? result : own);
        for (std::size_t i = 0; i < own.size(); ++i)
          result[i * n_fields + field] += own[i];
      }
  }

  bool
  NonlinearTerms::is_implicit(const Readings &readings) const
  {
    return std::any_of(atoms.indices().begin(), atoms.indices().end(), [&](const std::size_t a) {
      return readings.weight(space.model.atoms[a].reading) != 0.;
    });
  }

  Expression
  NonlinearTerms::slope(const Expression &formula,
                        const Atom &atom,
                        const Site &site,
                        const Variation &variation) const
  {
    Expression sum;
    for (const std::unique_ptr<PointPast> &past : site.pasts)
      if (past->weight() != 0. && formula.depends_on(past->variable))
        sum = sum + past->weight() * formula.derivative(past->variable) *
                      slope(past->integrand, atom, site, variation);
    if (!formula.depends_on(atom.variable))
      return sum;
    const bool is_value =
      atom.directions.empty() && space.model.readings[atom.reading].kind != Reading::Kind::rate;
    if (!steep || !is_value)
      return sum + formula.derivative(atom.variable);

    // The tangent of a steep root overshoots, and is infinite at 0. A secant that reaches almost to
    // the nearest zero is neither. Far from all zeros it stays short.
    const double resolution = variation.resolutions[atom.field];
    const Expression value = Expression::variable(atom.variable);
    Expression reach = 1e4 * resolution;
    for (const double zero : zeros)
      {
        const Expression most = 0.9 * if_less(value, zero, zero - value, value - zero);
        reach = if_less(most, reach, most, reach);
      }
    reach = reach + resolution;
    return sum + (formula.substitute(atom.variable, value + reach) -
                  formula.substitute(atom.variable, value - reach)) /
                   (2. * reach);
  }

  Form
  NonlinearTerms::linearized(const Part &part,
                             const std::size_t field,
                             const Variation &variation) const
  {
    Form form;
    for (const std::size_t a : atoms.indices())
      {
        const Atom &atom = space.model.atoms[a];
        const double weight = variation.weights[atom.reading];
        // Second derivatives stand only in the upwinded part, which iteration makes up for.
        if (atom.field != field || weight == 0. || atom.directions.size() > 1)
          continue;
        const auto subtract = [&](Expression &coefficient, const Expression &formula) {
          coefficient = coefficient - weight * slope(formula, atom, sites[part.site], variation);
        };
        const bool is_value = atom.directions.empty();
        subtract(is_value ? form.reaction : form.velocity[atom.directions[0]], part.density.value);
        for (unsigned int i = 0; i < space.grid.dimension; ++i)
          subtract(is_value ? form.drift[i] : form.tensor[i][atom.directions[0]],
                   part.density.flux[i]);
      }
    return form;
  }

  Expression
  NonlinearTerms::own_slope(const std::size_t field, Variation variation) const
  {
    for (std::size_t r = 0; r < variation.weights.size(); ++r)
      if (space.model.readings[r].kind == Reading::Kind::rate)
        variation.weights[r] = 0.;
    for (const Part &part : parts)
      if (part.field == field && part.site == 0)
        return -linearized(part, field, variation).reaction;
    return 0.;
  }

  void
  NonlinearTerms::add_jacobian(const double time,
                               const Variation &variation,
                               SparseMatrix &matrix,
                               const std::function<Expression(const Expression &)> &change) const
  {
    for (const Part &part : parts)
      for (std::size_t field = 0; field < space.fields.size(); ++field)
        {
          Form form = linearized(part, field, variation);
          if (change && part.site == 0)
            form.reaction = change(form.reaction);
          std::vector<Expression> formulas;
          for (const Expression *coefficient : slots(form))
            if (!coefficient->is_zero())
              formulas.push_back(*coefficient);
          if (!formulas.empty())
            space.add_block(*part.assembler, form, time, used_by(formulas, sites[part.site].inputs),
                            part.field, field, matrix);
        }
  }
} // namespace hereditas
