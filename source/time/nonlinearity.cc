#include <hereditas/expression/domain.h>
#include <hereditas/model/field_view.h>
#include <hereditas/reduction/reduced_solver.h>
#include <hereditas/time/nonlinearity.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    constexpr unsigned int max_iterations = ReducedSolver::max_solves;

    /** A Jacobian that shrinks the error by less than this in an iteration is renewed. */
    constexpr double slow = 0.15;

    /** No iteration is counted on to shrink the error by more than this. */
    constexpr double least_contraction = 1e-4;

    /** A rate's weight is part of the Jacobian, which is then off by as much as the step changes.
     */
    constexpr double step_drift = 0.05;

    bool
    has_nonlinear_rate(const Model &model)
    {
      const auto is_rate = [&](const std::size_t r) {
        return model.readings[r].kind == Reading::Kind::rate || model.readings[r].of_rate;
      };
      for (std::size_t f = 0; f < model.fields.size(); ++f)
        for (const std::size_t a : atoms_in(model, nonlinear_formulas(model, f)))
          if (is_rate(model.atoms[a].reading))
            return true;
      return !model.point_atoms.empty();
    }
  } // namespace

  Nonlinearity::Nonlinearity(NonlinearTerms &terms,
                             const Space &space,
                             const Readings &readings,
                             const bool sets_boundary)
    : terms(terms)
    , space(space)
    , readings(readings)
    , sets_boundary(sets_boundary)
    , survey(space)
    , steepest(space.fields.size(), 0.)
    , most_damping(space.fields.size(), 0.)
    , jacobian_step(has_nonlinear_rate(space.model) ? INFINITY : 0.)
    , outdated(terms.is_stiff())
  {
    // A field that cannot outgrow a step, or whose growth is not known, has an infinite capacity.
    for (std::size_t f = 0; f < space.fields.size(); ++f)
      {
        const FieldView view(space.model, f);
        capacities.push_back(view.leading && !view.capacity.depends_on_solution() ? view.capacity :
                                                                                    INFINITY);
      }
  }

  void
  Nonlinearity::begin(const double new_time, const double new_step, std::vector<double> resolutions)
  {
    time = new_time;
    variation.resolutions = std::move(resolutions);
    variation.weights.resize(space.model.readings.size());
    for (std::size_t r = 0; r < variation.weights.size(); ++r)
      variation.weights[r] = readings.weight(r);
    repulsion.reset();
    // Next to a steep root an old Jacobian may be so large that it hides the residual.
    outdated = outdated || (terms.is_steep() && derivative) ||
               (jacobian_step > 0. && std::abs(new_step / jacobian_step - 1.) > step_drift);

    implicit = terms.is_implicit(readings);
    iteration = n_compared = 0;
    is_from_this_step = false;
    // Trust in the last measurement wears off, so that a second iteration repeats it now and then.
    contraction = std::min(1., std::max(contraction, least_contraction) * 1.1 *
                                 std::max(1., step > 0. ? new_step / step : 1.));
    // The error of a stiff term does not shrink with the step, and a system can change at any time.
    if (terms.is_stiff() || sets_boundary)
      contraction = std::max(contraction, 0.1);
    step = new_step;
  }

  void
  Nonlinearity::repel_from_unstable(const Expression &linear_rate, const double weight)
  {
    repulsion = {linear_rate, weight};
    outdated = true;
  }

  void
  Nonlinearity::distrust()
  {
    contraction = 1.;
    outdated = outdated || terms.is_stiff();
  }

  void
  Nonlinearity::abandon()
  {
    outdated = true;
  }

  const OwnedVector &
  Nonlinearity::load()
  {
    terms.update(readings, time, iteration == 0);
    terms.load(time, result);
    if (implicit && (outdated || (iteration == 0 && overstates_damping())))
      renew_jacobian();
    return result;
  }

  void
  Nonlinearity::reject()
  {
    outdated = outdated || is_from_this_step;
  }

  Survey::Extremes
  Nonlinearity::own_slopes(const std::size_t field) const
  {
    return survey(terms.own_slope(field, variation) / capacities[field], time, terms.inputs());
  }

  bool
  Nonlinearity::overstates_damping() const
  {
    // A smaller share of the matrix can only slow the iteration, which judge() notices.
    constexpr double dominant = 10.;
    for (std::size_t f = 0; f < most_damping.size(); ++f)
      if (-most_damping[f] * std::pow(step, space.model.fields[f].order) > dominant &&
          own_slopes(f).minimum > 0.3 * most_damping[f])
        return true;
    return false;
  }

  void
  Nonlinearity::renew_jacobian()
  {
    for (std::size_t f = 0; f < steepest.size(); ++f)
      if (capacities[f].constant_value() != INFINITY)
        {
          const Survey::Extremes slopes = own_slopes(f);
          steepest[f] = slopes.maximum;
          most_damping[f] = slopes.minimum;
        }
    is_from_this_step = true;

    std::function<Expression(const Expression &)> change;
    if (repulsion)
      change = [linear_rate = repulsion->first, weight = repulsion->second](const Expression &c) {
        const Expression rate = linear_rate + c;
        return bounded_by(if_less(rate, 0., -rate, rate), 0.5 * weight, 1.) - linear_rate;
      };
    if (!derivative)
      derivative.emplace(space.pattern);
    derivative->reset(true);
    terms.add_jacobian(time, variation, *derivative, change);
    jacobian_step = jacobian_step > 0. ? step : 0.;
    outdated = false;
  }

  MatrixSum
  Nonlinearity::jacobian() const
  {
    MatrixSum sum;
    if (implicit && derivative)
      sum.add(1., *derivative);
    return sum;
  }

  Nonlinearity::Verdict
  Nonlinearity::judge(const double correction, const bool new_measure)
  {
    if (!implicit && !sets_boundary)
      return Verdict::converged;
    if (iteration > 0 && new_measure)
      {
        contraction = 0.5;
        n_compared = 0;
        outdated = true;
      }
    else if (iteration > 0)
      {
        contraction = correction / previous_correction;
        outdated = !(contraction < slow) && correction > 1.;
      }
    previous_correction = correction;
    ++iteration;
    ++n_compared;
    // After a wild first move, a small second one says nothing about the third.
    const double trusted = std::max(contraction, least_contraction);
    if (correction * (trusted < 0.5 ? trusted / (1. - trusted) : 1.) <= 1.)
      return Verdict::converged;
    // Dirichlet values are found without their derivative, so they may take many iterations.
    if (iteration < (sets_boundary ? 10 : 1) * max_iterations && std::isfinite(correction) &&
        (n_compared < 3 ? contraction < 2. : contraction < 1.))
      return Verdict::continues;
    return Verdict::failed;
  }

  void
  Nonlinearity::serialize(Archive &archive)
  {
    bool assembled = derivative.has_value();
    archive(assembled, contraction, step, outdated);
    if (archive.version() >= 3)
      archive(steepest, most_damping, jacobian_step);
    if (assembled && !derivative)
      derivative.emplace(space.pattern);
    if (derivative)
      archive(derivative->values_to_change(), derivative->symmetric, derivative->revision);
  }
} // namespace hereditas
