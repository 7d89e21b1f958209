#include <hereditas/algebra/reduced_solver.h>
#include <hereditas/base/timing.h>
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
    , subspace(subspace)
    , assembler(space.make_assembler(0, true))
    , pattern(space.pattern)
  {
  }

  void
  Nonlinearity::begin(const double new_time,
                      const double new_step,
                      std::vector<Argument> new_arguments)
  {
    time = new_time;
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

  const Vector &
  Nonlinearity::load()
  {
    expand(arguments, iteration == 0);
    assembler->load(source, time, fields, result);

    if (implicit && outdated)
      {
        Coefficients linearized;
        for (const Argument &argument : arguments)
          if (argument.weight != 0.)
            linearized.reaction =
              linearized.reaction - argument.weight * source.derivative(argument.variable);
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
    if (assembled && !derivative)
      derivative.emplace(pattern);
    if (derivative)
      archive(derivative->values, derivative->symmetric, derivative->revision);
  }
} // namespace hereditas
