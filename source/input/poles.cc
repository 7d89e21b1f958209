#include "poles.h"

#include <hereditas/base/format.h>
#include <hereditas/expression/singularities.h>
#include <hereditas/input/checks.h>
#include <hereditas/input/samples.h>

#include <algorithm>
#include <cmath>

namespace hereditas::input
{
  namespace
  {
    /** The values of a formula at distances from a time that halve. */
    using Approach = std::array<double, 8>;

    /**
     * Whether the values grow like distance^-p with p >= 1. Their differences ignore a smooth
     * background, and a steady ratio tells a pole from the round-off around a removable one.
     */
    bool
    grows_like_a_pole(const Approach &values)
    {
      const auto ratio = [&values](const std::size_t k) {
        return (values[k + 2] - values[k + 1]) / (values[k + 1] - values[k]);
      };
      for (std::size_t k = 0; k + 2 < values.size(); ++k)
        if (!(ratio(k) > 1.999 && std::abs(ratio(k) / ratio(0) - 1.) < 0.1))
          return false;
      return true;
    }

    /** Looks at @p formula from @p time + @p offset towards @p time. */
    bool
    has_pole(const Expression &formula,
             const Samples &samples,
             const double time,
             const double offset)
    {
      std::vector<Approach> approaches(samples.points.size());
      for (std::size_t k = 0; k < Approach().size(); ++k)
        {
          const std::vector<double> values =
            samples.values(formula, time + std::ldexp(offset, -static_cast<int>(k)));
          for (std::size_t i = 0; i < values.size(); ++i)
            approaches[i][k] = values[i];
        }

      // The integrable log(t)/t^0.95 passes for a pole until t is far smaller.
      constexpr double instant = 1e-300;
      const std::vector<double> at_start = samples.values(formula, instant);
      for (std::size_t i = 0; i < approaches.size(); ++i)
        {
          const double strength = std::abs((approaches[i][1] - approaches[i][0]) * offset);
          const bool fades = time == 0. && std::abs(at_start[i]) * instant < strength / 2;
          if (grows_like_a_pole(approaches[i]) && !fades)
            return true;
        }
      return false;
    }

    /** The solution is not known yet. A value like 0 or 1 would hide the pole of u (1 - u)/t. */
    Expression
    with_some_solution(Expression formula, const Variable end)
    {
      for (Variable variable = variables::u; variable < end; ++variable)
        if (formula.depends_on(variable))
          formula = formula.substitute(variable, 1. / std::sqrt(variable));
      return formula;
    }

    std::optional<double>
    first_pole(const Expression &formula, const Problem &problem)
    {
      const double end_time = problem.time.end_time;
      const std::vector<double> times = singular_times(formula, end_time);
      if (times.empty())
        return std::nullopt;

      // The domain of a mesh file is not known yet, but a pole in time shows at almost any point.
      Samples samples = domain_samples(problem, {formula});
      if (samples.points.empty())
        samples.points = {{0.37, 0.61, 0.83}};

      for (const double time : times)
        {
          const double offset = 2e-5 * (time > 0. ? time : std::min(1., end_time));
          if ((time > 0. && has_pole(formula, samples, time, -offset)) ||
              (time < end_time && has_pole(formula, samples, time, offset)))
            return time;
        }
      return std::nullopt;
    }

    /** What derived data are made from comes before them, and so takes the blame. */
    std::vector<Expression>
    coefficients_and_data(const Problem &problem)
    {
      const Equation &equation = problem.equation;
      std::vector<Expression> formulas{equation.exact_solution.value_or(0.)};
      const auto add = [&formulas](const Coefficients &coefficients) {
        const auto &[diffusion, velocity, reaction] = coefficients;
        formulas.insert(formulas.end(),
                        {diffusion, velocity[0], velocity[1], velocity[2], reaction});
      };
      add(equation.coefficients);
      for (const DelayTerm &delay : equation.delays)
        add(delay.coefficients);
      for (const MemoryTerm &memory : equation.memories)
        add(memory.coefficients);
      formulas.push_back(equation.source);
      for (const BoundaryPart &part : problem.boundary)
        formulas.insert(formulas.end(), {part.coefficient, part.value});
      return formulas;
    }
  } // namespace

  std::optional<std::string>
  pole_warning(const Problem &problem)
  {
    const std::size_t n_terms = problem.equation.delays.size() + problem.equation.memories.size();
    return hereditas::pole_warning(problem, coefficients_and_data(problem),
                                   variables::first_past + n_terms);
  }
} // namespace hereditas::input

namespace hereditas
{
  std::optional<std::string>
  pole_warning(const Problem &problem,
               const std::vector<Expression> &formulas,
               const Variable n_variables)
  {
    for (const Expression &formula : formulas)
      if (const std::optional<double> time =
            input::first_pole(input::with_some_solution(formula, n_variables), problem))
        return formula.origin() + ": the formula has a pole at t = " + rounded_text(*time) +
               " that is not integrable, so the results from then on may mean nothing.";
    return std::nullopt;
  }
} // namespace hereditas
