#include <hereditas/expression/bursts.h>
#include <hereditas/expression/switches.h>
#include <hereditas/time/signals.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    /** The ages at which a @p kernel has peaks so narrow that they act like lags. */
    std::vector<double>
    narrow_peaks(const Expression &kernel, const double oldest_age)
    {
      // A kernel with more bursts oscillates, and blurs what passes through it.
      constexpr std::size_t most = 32;
      if (kernel.depends_on(variables::t) || Bounds(kernel).has_opaque_part())
        return {};
      const std::vector<Burst> bursts =
        find_bursts(kernel.substitute(variables::age, Expression::variable(variables::t)), {},
                    {0., oldest_age}, most);
      std::vector<double> ages;
      for (const Burst &burst : bursts)
        if (bursts.size() < most && burst.length < 0.05 * burst.time)
          ages.push_back(burst.time);
      return ages;
    }

    std::vector<Echo>
    find_echoes(const Equation &equation, const double end_time)
    {
      std::vector<Echo> echoes;
      for (const DelayTerm &delay : equation.delays)
        echoes.push_back({Lag(delay.lag, end_time), equation.order, true});
      for (const MemoryTerm &memory : equation.memories)
        {
          if (memory.window)
            echoes.push_back({Lag(*memory.window, end_time), equation.order + 1., true});
          for (const Switch &change :
               find_switches(memory.kernel, variables::age, 0., memory.window.value_or(end_time)))
            echoes.push_back({Lag(change.position, end_time),
                              equation.order + (change.may_jump ? 1. : 2.),
                              memory.window.has_value()});
          for (const double age : narrow_peaks(memory.kernel, memory.window.value_or(end_time)))
            echoes.push_back({Lag(age, end_time), INFINITY, memory.window.has_value()});
        }
      return echoes;
    }

    std::vector<Signal>
    find_signals(const Problem &problem, const Space &space, const double reach)
    {
      const Equation &equation = problem.equation;
      const Interval run{0., problem.time.end_time};
      std::vector<Signal> signals;
      const auto add = [&](const Expression &formula) -> Signal & {
        return signals.emplace_back(Signal{formula, formula, equation.order, run, nullptr});
      };
      const auto add_all = [&](const Coefficients &coefficients) {
        for (const Expression &formula :
             {coefficients.diffusion, coefficients.velocity[0], coefficients.velocity[1],
              coefficients.velocity[2], coefficients.reaction})
          add(formula);
      };

      if (reach > 0.)
        signals.push_back({equation.history, equation.history, 0., {-reach, 0.}, nullptr});
      // A manufactured source is costly to evaluate, and has the pulses of its solution.
      add(equation.source).shape = equation.source_is_manufactured ?
                                     equation.exact_solution.value_or(equation.source) :
                                     equation.source;
      add_all(equation.coefficients);
      for (const DelayTerm &delay : equation.delays)
        {
          add_all(delay.coefficients);
          add(delay.lag);
        }
      for (const MemoryTerm &memory : equation.memories)
        {
          add_all(memory.coefficients);
          const Expression oldest =
            memory.window ? Expression(*memory.window) : Expression::variable(variables::t);
          add(memory.kernel).shape = memory.kernel.substitute(variables::age, 0.01 * oldest);
        }
      for (const Space::Boundary &boundary : space.boundaries)
        {
          const BoundaryPart &condition = boundary.condition;
          signals.push_back({condition.value, condition.value,
                             condition.type == BoundaryType::dirichlet ? 0. : equation.order, run,
                             &boundary});
          add(condition.coefficient).boundary = &boundary;
        }

      const auto is_steady = [](const Signal &s) { return !s.formula.depends_on(variables::t); };
      signals.erase(std::remove_if(signals.begin(), signals.end(), is_steady), signals.end());
      return signals;
    }
  } // namespace

  TimeData
  time_data(const Problem &problem, const Space &space, const bool starts_with_jump)
  {
    TimeData data{problem.time.end_time,
                  {},
                  find_echoes(problem.equation, problem.time.end_time),
                  starts_with_jump ? 0. : problem.equation.order};
    double reach = 0.;
    for (const Echo &echo : data.echoes)
      if (echo.reaches_history)
        reach = std::max(reach, echo.lag.reach());
      else // Without a history, an integral from t = 0 sees the solution start out of nothing.
        data.initial_smoothness = 0.;
    data.signals = find_signals(problem, space, reach);
    return data;
  }
} // namespace hereditas
