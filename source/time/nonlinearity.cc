#include <hereditas/algebra/reduced_solver.h>
#include <hereditas/base/timing.h>
#include <hereditas/expression/domain.h>
#include <hereditas/time/nonlinearity.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    constexpr unsigned int max_iterations = ReducedSolver::max_solves;

    /** A Jacobian that shrinks the error by less than this in an iteration is renewed. */
    constexpr double slow = 0.15;
  } // namespace

  Nonlinearity::Nonlinearity(Expression source, const Space &space, const Subspace &subspace)
    : source(std::move(source))
    , is_steep(has_steep_root(this->source))
    , zeros(radicand_zeros(this->source))
    , survey(space)
    , subspace(subspace)
    , assembler(space.make_assembler(0, true))
    , pattern(space.pattern)
  {
  }

  void
  Nonlinearity::begin(const double new_time,
                      const double new_step,
                      std::vector<Argument> new_arguments,
                      const double new_resolution)
  {
    time = new_time;
    resolution = new_resolution;
    repulsion.reset();
    // Next to a steep root an old Jacobian may be so large that it hides the residual.
    outdated = outdated || (is_steep && derivative);
    arguments = std::move(new_arguments);

    implicit = std::any_of(arguments.begin(), arguments.end(),
                           [](const Argument &argument) { return argument.weight != 0.; });
    iteration = 0;
    // Trust in the last measurement wears off, so that a second iteration repeats it now and then.
    contraction = std::min(1., std::max(contraction, 1e-4) * 1.1 *
                                 std::max(1., step > 0. ? new_step / step : 1.));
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
  }

  void
  Nonlinearity::abandon()
  {
    outdated = true;
  }

  void
  Nonlinearity::expand(const std::vector<Argument> &list, const bool all)
  {
    const Stopwatch stopwatch(Activity::assembly);
    std::vector<Combination> sums(list.size());
    for (std::size_t i = 0; i < list.size(); ++i)
      sums[i] = all || list[i].weight != 0. ? subspace.expand(list[i].value) :
                                              Combination(*fields[i].second);
    const std::vector<const Vector *> values = evaluate(sums, subspace.layout.n_owned(), buffers);
    fields.clear();
    for (std::size_t i = 0; i < list.size(); ++i)
      fields.emplace_back(list[i].variable, values[i]);
  }

  Expression
  Nonlinearity::slope() const
  {
    Expression sum;
    for (const Argument &argument : arguments)
      {
        if (argument.weight == 0.)
          continue;
        if (!is_steep)
          {
            sum = sum + argument.weight * source.derivative(argument.variable);
            continue;
          }
        // The tangent of a steep root overshoots, and is infinite at 0. A secant that
        // reaches almost to the nearest zero is neither. Far from all zeros it stays short.
        const Expression value = Expression::variable(argument.variable);
        Expression reach = 1e4 * resolution;
        for (const double zero : zeros)
          {
            const Expression most = 0.9 * if_less(value, zero, zero - value, value - zero);
            reach = if_less(most, reach, most, reach);
          }
        reach = reach + resolution;
        sum = sum + argument.weight *
                      (source.substitute(argument.variable, value + reach) -
                       source.substitute(argument.variable, value - reach)) /
                      (2. * reach);
      }
    return sum;
  }

  const Vector &
  Nonlinearity::load()
  {
    expand(arguments, iteration == 0);
    assembler->load(source, time, fields, result);

    if (implicit && outdated)
      {
        Coefficients linearized;
        linearized.reaction = -slope();
        steepest = -survey(linearized.reaction, time, fields).minimum;
        if (repulsion)
          {
            const auto &[linear_rate, weight] = *repulsion;
            const Expression rate = linear_rate + linearized.reaction;
            linearized.reaction =
              bounded_by(if_less(rate, 0., -rate, rate), 0.5 * weight, 1.) - linear_rate;
          }
        if (!derivative)
          derivative.emplace(pattern);
        derivative->reset(true);
        assembler->add_matrix(linearized, time, fields, *derivative);
        outdated = false;
      }
    return result;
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
  Nonlinearity::judge(const double correction, const double allowed)
  {
    if (!implicit)
      return Verdict::converged;
    if (iteration > 0)
      {
        contraction = correction / previous_correction;
        outdated = !(contraction < slow) && correction > allowed;
      }
    previous_correction = correction;
    ++iteration;
    if (correction * (contraction < 0.5 ? contraction / (1. - contraction) : 1.) <= allowed)
      return Verdict::converged;
    if (iteration < max_iterations && std::isfinite(correction) &&
        (iteration < 3 ? contraction < 2. : contraction < 1.))
      return Verdict::continues;
    return Verdict::failed;
  }

  const Vector &
  Nonlinearity::explicit_load(const double at_time, const std::vector<Argument> &known)
  {
    expand(known, true);
    assembler->load(source, at_time, fields, result);
    return result;
  }

  void
  Nonlinearity::serialize(Archive &archive)
  {
    bool assembled = derivative.has_value();
    archive(assembled, contraction, step, outdated);
    if (archive.version() >= 3)
      archive(steepest);
    if (assembled && !derivative)
      derivative.emplace(pattern);
    if (derivative)
      archive(derivative->values, derivative->symmetric, derivative->revision);
  }
} // namespace hereditas
