#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/model/field_view.h>
#include <hereditas/time/integrator.h>
#include <hereditas/time/resolution.h>

namespace hereditas
{
  namespace
  {
    /** What acts on the highest time derivative of a @p field, or else the identity. */
    Form
    leading_form(const Model &model, const std::size_t field)
    {
      const FieldView view(model, field);
      for (const LinearTerm &term : model.fields[field].linear)
        if (term.field == field && term.reading == view.leading && !term.form.reaction.is_zero())
          return term.form;
      return {{0., {}, 1.}, {}, {}};
    }
  } // namespace

  std::optional<OwnedVector>
  Integrator::boundary_jump()
  {
    const double inside = present + resolution::inset(present);
    if (!boundary_atoms.indices().empty())
      readings.read({present, present, inside}, Readings::Rates::zero);
    OwnedVector jump = solution();
    scatter(all_fixed_values(inside), solver.subspace.fixed, jump);
    add(jump, -1., solution());
    const FieldTable jumps = space.unknowns().field_norms({Combination(jump)});
    for (std::size_t f = 0; f < norms.size(); ++f)
      if (jumps[f][0] > 1e-12 * norms[f] + 1e-3 * data_tolerances[f])
        return jump;
    return std::nullopt;
  }

  // In no time an equation lets nothing flow, so the jump is orthogonal to the test functions.
  void
  Integrator::carry_out(OwnedVector jump)
  {
    const auto respond = [this](LinearSolver &with, const MatrixSum &mass,
                                const OwnedVector &own_jump) {
      OwnedVector flux, response;
      mass.multiply(own_jump, flux);
      if (!with.solve(mass, flux, {0., 1e-12}, response))
        throw RunError("the mass matrix cannot be inverted at t = " + rounded_text(present));
      return response;
    };
    if (system.is_plain())
      add(jump, -1., respond(solver.full, system.mass().at(present), jump));
    for (std::size_t f = 0; !system.is_plain() && f < norms.size(); ++f)
      if (const OwnedVector own = space.field_part(jump, f); dot(own, own) > 0.)
        {
          SparseMatrix mass(space.scalar_pattern);
          space.make_assembler(1, true, f)
            ->add_form(leading_form(space.model, f),
                       present + resolution::share_for_rates * settings.end_time, {}, mass);
          LinearSolver of_field = space.make_solver(f);
          add(jump, -1., space.in_all_fields(respond(of_field, MatrixSum(mass), own), f));
        }
    add(jump, 1., solution());
    OwnedVector &level = levels.append(present, 0);
    level = solver.subspace.store(std::move(jump));
    accepted_norms = norms = norms_of(level);
  }

  // The jump becomes a ramp within one very short step, so every term sees the impulse in the rate.
  void
  Integrator::step_across(const std::optional<OwnedVector> &jump)
  {
    const Model &model = space.model;
    const std::size_t n_fields = model.fields.size();
    if (!jump && (present == 0. || !has_start(model, FieldModel::Start::solved)))
      return;

    // A field that is a rate holds the impulse itself, and would drown in a shorter ramp.
    const bool has_rate_fields = model.n_shown_fields() < n_fields;
    double length = resolution::shortest_step(present, settings.end_time);
    if (has_rate_fields || solved_fields_read_rates(model))
      length = std::max(length, std::min(resolution::share_for_rates * settings.end_time,
                                         0.25 * (next_stop - present)));

    const std::vector<int> &fixed = solver.subspace.fixed;
    for (unsigned int pass = 0; pass < (has_rate_fields ? 2U : 1U); ++pass)
      {
        const Instant end = begin_step(present + length, 1, 1, Readings::Rates::read);
        for (std::size_t i = 0; pass == 0 && jump && i < fixed.size(); ++i)
          if (const std::size_t f = fixed[i] % n_fields;
              const std::optional<std::size_t> owner = model.fields[f].rate_of)
            (*trial)[fixed[i]] += (*jump)[fixed[i] - f + *owner] / (end.time - present);

        // The second search removes what the first has left of a correction as large as the
        // impulse.
        std::optional<std::string> failure = search_solution(end);
        if (!failure && has_rate_fields)
          failure = search_solution(end);
        if (const std::optional<std::string> cause = finish_step(end, failure))
          throw RunError("the jump at t = " + rounded_text(present) +
                         " cannot be followed: " + *cause + ". A steep ramp in its place may help");
        accept();
        n_smooth = 1;
      }
  }
} // namespace hereditas
