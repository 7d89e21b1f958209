#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>
#include <hereditas/model/field_view.h>
#include <hereditas/time/integrator.h>

#include <cmath>
#include <utility>

namespace hereditas
{
  namespace
  {
    double
    implicit_weight(const Scheme scheme)
    {
      return scheme == Scheme::forward_euler ? 0. : scheme == Scheme::crank_nicolson ? 0.5 : 1.;
    }

    /** Each field's largest boundary value early in the run; 0 if one is not finite. */
    std::vector<double>
    boundary_sizes(System &system,
                   const std::vector<int> &fixed,
                   const std::size_t n_fields,
                   const double end_time)
    {
      std::vector<double> sizes(n_fields, 0.);
      try
        {
          const OwnedVector values = system.fixed_values(0.03 * end_time);
          for (std::size_t i = 0; i < values.size(); ++i)
            sizes[fixed[i] % n_fields] = std::max(sizes[fixed[i] % n_fields], std::abs(values[i]));
        }
      catch (const FormulaError &)
        {
          // The step that gets there reports it.
          return sizes;
        }
      for (double &size : sizes)
        size = mpi::max(size);
      return sizes;
    }

    std::vector<std::size_t>
    atoms_up_to_gradients(const Model &model)
    {
      std::vector<std::size_t> indices;
      for (std::size_t a = 0; a < model.atoms.size(); ++a)
        if (model.atoms[a].directions.size() <= 1)
          indices.push_back(a);
      return indices;
    }
  } // namespace

  Integrator::Integrator(const Problem &problem, const Space &space)
    : Integrator(problem, space, InitialData(space, problem.time))
  {
  }

  Integrator::Integrator(const Problem &problem, const Space &space, InitialData data)
    : space(space)
    , system(space)
    , solver(space.make_solver(), system.constant_loads())
    , settings(problem.time)
    , theta(implicit_weight(settings.scheme))
    , prehistory(data.prehistory)
    , levels(data.prehistory, std::move(data.value))
    , readings(space, levels, data.prehistory, settings)
    , nonlinear_terms(space, system, solver.subspace)
    , domain(space, settings)
    , bands(space)
    , all_atoms(space, solver.subspace, atoms_up_to_gradients(space.model))
    , boundary_atoms(space, solver.subspace, atoms_in(space.model, system.boundary_feedback()))
    , data_tolerances(data.tolerances)
    , held(space.fields.size(), false)
  {
    const std::size_t n_fields = space.fields.size();
    if (n_fields > 1)
      scaled_solver.emplace(solver.full, space.pattern);
    if (!nonlinear_terms.empty() || !boundary_atoms.indices().empty())
      nonlinearity.emplace(nonlinear_terms, space, readings, !boundary_atoms.indices().empty());
    for (std::size_t f = 0; f < n_fields; ++f)
      {
        const FieldView view(space.model, f);
        const Expression &reaction = view.coefficients.reaction;
        growths.push_back({view.capacity.depends_on_solution() ? std::nullopt : view.leading,
                           reaction,
                           -space.range(reaction, settings.end_time).minimum,
                           {}});
      }

    accepted_norms = norms = norms_of(newest());
    settle_start(data);
    check_constraints();

    const std::vector<double> on_boundary =
      boundary_sizes(system, solver.subspace.fixed, n_fields, settings.end_time);
    for (std::size_t f = 0; f < n_fields; ++f)
      if (settings_for(settings, space.model.fields[f]).absolute_tolerance_is_automatic())
        data_tolerances[f] =
          std::max(data_tolerances[f], 1e-9 * std::max(norms[f], on_boundary[f]));

    initial_jump = boundary_jump().has_value();
    if (data.prehistory->pieces.empty())
      return;
    Combination jump = data.prehistory->pieces.back().value(0.);
    jump.add(-1., newest());
    const FieldTable jumps = space.unknowns().field_norms({jump});
    for (std::size_t f = 0; f < n_fields; ++f)
      initial_jump = initial_jump || (data.has_history[f] &&
                                      jumps[f][0] > 10. * history_tolerance(settings) * norms[f] +
                                                      data_tolerances[f]);
  }

  void
  Integrator::start_from_history(const double step, const unsigned int order)
  {
    for (unsigned int back = 1; back <= order; ++back)
      levels.prepend(-step * back);
    n_smooth = order + 1;
  }

  std::vector<std::string>
  Integrator::methods() const
  {
    std::vector<std::string> lines;
    for (const bool rates : {true, false})
      for (const Term *term : readings.terms(rates))
        lines.push_back(term->method());
    for (const PointPast *past : nonlinear_terms.point_pasts())
      lines.push_back(past->method());
    lines.erase(std::remove(lines.begin(), lines.end(), ""), lines.end());
    return lines;
  }

  std::size_t
  Integrator::stored_vectors() const
  {
    std::size_t count = levels.stored_vectors();
    for (const bool rates : {true, false})
      for (const Term *term : readings.terms(rates))
        count += term->stored_vectors();
    for (const PointPast *past : nonlinear_terms.point_pasts())
      count += past->stored_vectors();
    return count;
  }

  std::vector<OwnedVector *>
  Integrator::collect()
  {
    std::vector<OwnedVector *> stored;
    levels.collect(stored);
    for (const bool rates : {true, false})
      for (Term *term : readings.terms(rates))
        term->collect(stored);
    if (const std::shared_ptr<Prehistory> alive = prehistory.lock())
      for (OwnedVector &vector : alive->vectors)
        stored.push_back(&vector);
    return stored;
  }

  void
  Integrator::warn(std::string sentence)
  {
    warnings.push_back(std::move(sentence));
  }

  std::vector<std::string>
  Integrator::take_warnings()
  {
    return std::exchange(warnings, {});
  }

  void
  Integrator::serialize_tolerance(Archive &archive)
  {
    bool was_automatic = settings.absolute_tolerance_is_automatic();
    if (archive.version() >= 3)
      archive(was_automatic, has_released_prehistory);
    else
      has_released_prehistory = was_automatic;
    if (was_automatic != settings.absolute_tolerance_is_automatic())
      throw InputError(
        "the checkpoint belongs to another problem: Time/Absolute tolerance differs. "
        "It was left as it is; without --resume the run starts afresh");
    if (const std::shared_ptr<Prehistory> alive = prehistory.lock();
        alive && archive.loading() && has_released_prehistory)
      {
        const std::shared_ptr<Prehistory> released =
          InitialData::released_prehistory(space, settings);
        alive->pieces.swap(released->pieces);
        alive->vectors.swap(released->vectors);
      }
  }

  void
  Integrator::serialize(Archive &archive)
  {
    serialize_tolerance(archive);
    if (archive.version() >= 3)
      {
        archive(domain, bands);
        for (Growth &growth : growths)
          archive(growth.check);
      }
    archive(present);
    for (double &norm : accepted_norms)
      archive(norm);
    norms = accepted_norms;
    archive(n_smooth, levels);
    for (Term *term : readings.terms(true))
      archive(*term);
    archive(system);
    for (Term *term : readings.terms(false))
      archive(*term);
    for (PointPast *past : nonlinear_terms.point_pasts())
      archive(*past);
    // It is made anew from the formula, but the subspace may have changed it since.
    if (const std::shared_ptr<Prehistory> alive = prehistory.lock(); alive && archive.version() > 1)
      for (OwnedVector &vector : alive->vectors)
        archive(vector);

    std::vector<const SparseMatrix *> matrices = system.matrices();
    if (nonlinearity)
      {
        archive(*nonlinearity);
        matrices.push_back(nonlinearity->matrix());
      }
    if (scaled_solver)
      {
        archive(*scaled_solver);
        matrices.push_back(&scaled_solver->matrix());
      }
    solver.serialize(archive, matrices);
  }
} // namespace hereditas
