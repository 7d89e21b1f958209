#include <hereditas/time/nonlinearity.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    constexpr unsigned int max_iterations = 12;

    /** A Jacobian that shrinks the error by less than this in an iteration is renewed. */
    constexpr double slow = 0.15;
  } // namespace

  Nonlinearity::Nonlinearity(Expression source, const Space &space)
    : source(std::move(source))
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
    values.resize(arguments.size());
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

  const Vector &
  Nonlinearity::load(const Vector &u)
  {
    Fields fields;
    for (std::size_t i = 0; i < arguments.size(); ++i)
      {
        const Argument &argument = arguments[i];
        const Vector *value = argument.known != nullptr ? argument.known : &u;
        if (argument.known != nullptr && argument.weight != 0.)
          {
            values[i] = *argument.known;
            add(values[i], argument.weight, u);
            value = &values[i];
          }
        fields.emplace_back(argument.variable, value);
      }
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
  Nonlinearity::explicit_load(const double at_time, const Fields &known)
  {
    assembler->load(source, at_time, known, result);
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
