#include <hereditas/base/mpi.h>
#include <hereditas/time/integrator.h>
#include <hereditas/time/resolution.h>

#include <cmath>

#include "round_off_share.h"

namespace hereditas
{
  std::optional<OwnedVector>
  Integrator::solve_again(const OwnedVector &load,
                          const double relative,
                          const std::vector<bool> &others)
  {
    const Accuracy accuracy{0., relative};
    OwnedVector result;
    if (!scaled_solver)
      return solver.full.solve(step_matrix, load, accuracy, result) ? std::optional(result) :
                                                                      std::nullopt;
    return scaled_solver->solve_as_scaled(step_matrix, load, relative, others, result) ?
             std::optional(result) :
             std::nullopt;
  }

  bool
  Integrator::outgrows_step(const std::size_t field)
  {
    Growth &own = growths[field];
    if (!own.leading)
      return false;
    const double weight = readings.weight(*own.leading);
    if (theta * (own.linear_rate + (nonlinearity ? nonlinearity->growth(field) : 0.)) < weight)
      return false;
    Combination change(newest());
    change.add(-1., levels.level(1).values);
    // In a system the other fields may hold this one still, and leave it their round-off.
    const double at_rest = (scaled_solver ? 1e4 : 10.) * round_off_share * accepted_norms[field];
    if (stored_sizes({change})[field][0] <= at_rest)
      return false;

    // Operators that vary in time are new in each step.
    if (!system.operators_are_steady())
      own.check = {};
    const SparseMatrix *jacobian = nonlinearity ? nonlinearity->matrix() : nullptr;
    return !own.check.is_positive(weight, jacobian != nullptr ? jacobian->revision : 0, [&] {
      OwnedVector load;
      system.of(*own.leading)
        .at(present)
        .multiply(space.in_all_fields(OwnedVector(space.layout().n_owned(), 1.), field), load);
      std::vector<bool> others(norms.size(), true);
      others[field] = false;
      return solve_again(load, 1e-3, others);
    });
  }

  std::optional<std::string>
  Integrator::crossed_pole(const double time, const OwnedVector &before)
  {
    if (!domain.has_poles() || theta == 0.)
      return std::nullopt;
    OwnedVector whole(space.unknowns().n_owned());
    solver.subspace.expand(Combination(before)).evaluate(whole);
    return domain.crossed_pole(time, inputs(), whole);
  }

  std::vector<double>
  Integrator::round_off(const double negligible)
  {
    std::vector<double> found(norms.size(), 0.);
    if (system.is_plain())
      {
        const OwnedVector diagonal = step_matrix.diagonal(),
                          of_mass = system.mass().at(present).diagonal();
        const double weight = readings.weight(growths[0].leading.value_or(0));
        double stiffness = 0.;
        for (std::size_t i = 0; i < diagonal.size(); ++i)
          stiffness = std::max(stiffness, std::abs(diagonal[i] / (weight * of_mass[i])));
        if (resolution::epsilon * mpi::max(stiffness) * norms[0] <= negligible)
          return found;
      }

    // These two products differ by round-off alone, as the residual of a step does from the truth.
    constexpr double factor = 0.7;
    OwnedVector u = solution(), product, scaled;
    step_matrix.multiply(u, product);
    scale(u, factor);
    step_matrix.multiply(u, scaled);
    add(scaled, -factor, product);
    if (const std::optional<OwnedVector> error = solve_again(scaled, 0.1, held))
      {
        const FieldTable of_fields = sizes({Combination(*error)});
        for (std::size_t f = 0; f < found.size(); ++f)
          found[f] = of_fields[f][0];
      }
    return found;
  }

  Inputs
  Integrator::inputs()
  {
    Inputs all = all_atoms.update(readings);
    for (const Input &input : nonlinear_terms.inputs())
      if (input.at_points)
        all.push_back(input);
    return all;
  }

  std::optional<SparseMatrix>
  Integrator::present_jacobian()
  {
    if (nonlinear_terms.empty())
      return std::nullopt;
    const double inside = present + resolution::inset(present);
    readings.read({present, present, inside}, Readings::Rates::zero);
    nonlinear_terms.update(readings, inside, true);
    NonlinearTerms::Variation variation{std::vector(space.model.readings.size(), 0.), norms};
    variation.weights[0] = 1.;
    scale(variation.resolutions, 1e-9);
    SparseMatrix matrix(space.pattern);
    nonlinear_terms.add_jacobian(inside, variation, matrix);
    return matrix;
  }

  Integrator::FieldTable
  Integrator::prediction_errors(const unsigned int degree) const
  {
    std::vector<Combination> differences(degree + 1, Combination(newest()));
    for (unsigned int j = 0; j <= degree; ++j)
      differences[j].add(-1., levels.extrapolate(levels.level(0).time, 1, j + 1));
    return stored_sizes(differences);
  }

  std::vector<double>
  Integrator::errors_under_integrals(const unsigned int degree)
  {
    const double end = levels.level(0).time;
    return nonlinear_terms.errors_from_time(end - resolution::inset(end), degree);
  }

  bool
  Integrator::coefficients_are_noisy() const
  {
    return space.settings.family == Family::b_spline &&
           space.settings.degree * space.grid.dimension >= 12;
  }

  std::vector<double>
  Integrator::norms_of(const OwnedVector &stored) const
  {
    if (!scaled_solver)
      return solver.subspace.norms({Combination(stored)});
    std::vector<double> result;
    for (const std::vector<double> &of_field : space.unknowns().field_norms({Combination(stored)}))
      result.push_back(of_field[0]);
    return result;
  }

  Integrator::FieldTable
  Integrator::stored_sizes(const std::vector<Combination> &differences) const
  {
    if (!coefficients_are_noisy() && !scaled_solver)
      return {solver.subspace.norms(differences)};
    std::vector<Combination> whole(differences.size());
    std::transform(differences.begin(), differences.end(), whole.begin(),
                   [this](const Combination &sum) { return solver.subspace.expand(sum); });
    return sizes(whole);
  }

  Integrator::FieldTable
  Integrator::sizes(const std::vector<Combination> &differences) const
  {
    if (!coefficients_are_noisy())
      return space.unknowns().field_norms(differences);
    if (!system.is_plain() && !scalar_mass)
      space.make_assembler(1, false)->add_matrix({0., {}, 1.}, 0., {},
                                                 scalar_mass.emplace(space.scalar_pattern));
    const MatrixSum mass = scalar_mass ? MatrixSum(*scalar_mass) : system.mass().at(present);
    OwnedVector all(space.unknowns().n_owned()), weighted;
    const auto square = [&](const OwnedVector &v) {
      mass.multiply(v, weighted);
      return std::abs(dot(v, weighted));
    };
    const double volume = square(OwnedVector(space.layout().n_owned(), 1.));
    FieldTable result(norms.size());
    for (const Combination &difference : differences)
      {
        difference.evaluate(all);
        for (std::size_t f = 0; f < result.size(); ++f)
          result[f].push_back(std::sqrt(square(space.field_part(all, f)) / volume));
      }
    return result;
  }

  double
  Integrator::soaring_share(const std::size_t field) const
  {
    if (levels.pieces().empty() || present == 0. || norms[field] == 0.)
      return 0.;
    const double share = 1. - norms_of(levels.level(1).values)[field] / norms[field];
    // Soaring is growth on a time scale far below the time so far.
    return share * present > 100. * (present - levels.level(1).time) ? share : 0.;
  }
} // namespace hereditas
