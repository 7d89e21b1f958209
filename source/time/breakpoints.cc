#include <hereditas/expression/switches.h>
#include <hereditas/time/breakpoints.h>
#include <hereditas/time/lag.h>
#include <hereditas/time/resolution.h>

#include <queue>

namespace hereditas
{
  namespace
  {
    /** A pulse is smooth. This lands on it and on its first echoes, at little cost in order. */
    constexpr double pulse_smoothness = 4.;

    /** A way in which the solution at one time acts on a later one. */
    struct Echo
    {
      Lag lag;

      /** The smoothness gained on the way. */
      double gain;

      /** Whether it reads times before 0. */
      bool reaches_history;
    };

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
        }
      return echoes;
    }

    /** A formula in position and time with the pulses of the source. */
    Expression
    signal_of_source(const Equation &equation)
    {
      // A manufactured source is costly to sample, and has the pulses of its solution.
      if (equation.source_is_manufactured && equation.exact_solution)
        return *equation.exact_solution;
      Expression signal = equation.source;
      for (Variable v = variables::u;
           v < variables::first_past + equation.delays.size() + equation.memories.size(); ++v)
        signal = signal.substitute(v, 0.7 / (1 + v - variables::u));
      return signal;
    }

    /** Collects the breakpoints that the formulas cause. */
    class Seeds
    {
    public:
      Seeds(const Problem &problem, const Space &space, const double reach)
        : adaptive(!problem.time.step)
        , end_time(problem.time.end_time)
        , samples(space.sample_cells(8))
      {
        const Equation &equation = problem.equation;
        if (reach > 0.)
          add(equation.history, 0., -reach, 0.);
        add(equation.source, equation.order, 0., end_time, signal_of_source(equation));
        add(equation.coefficients, equation.order);
        for (const DelayTerm &delay : equation.delays)
          {
            add(delay.coefficients, equation.order);
            add(delay.lag, equation.order, 0., end_time);
          }
        for (const MemoryTerm &memory : equation.memories)
          {
            add(memory.coefficients, equation.order);
            const Expression oldest =
              memory.window ? Expression(*memory.window) : Expression::variable(variables::t);
            add(memory.kernel, equation.order, 0., end_time,
                memory.kernel.substitute(variables::age, 0.01 * oldest));
          }
        for (const Space::Boundary &boundary : space.boundaries)
          {
            add(boundary.condition.value,
                boundary.condition.type == BoundaryType::dirichlet ? 0. : equation.order, 0.,
                end_time);
            add(boundary.condition.coefficient, equation.order, 0., end_time);
          }
      }

      std::vector<Breakpoint> list;

    private:
      void
      add(const Coefficients &coefficients, const double of_jump)
      {
        for (const Expression &formula :
             {coefficients.diffusion, coefficients.velocity[0], coefficients.velocity[1],
              coefficients.velocity[2], coefficients.reaction})
          add(formula, of_jump, 0., end_time);
      }

      /** A jump in the formula gives the solution the smoothness @p of_jump. */
      void
      add(const Expression &formula,
          const double of_jump,
          const double from,
          const double to,
          const std::optional<Expression> &signal = std::nullopt)
      {
        if (!formula.depends_on(variables::t))
          return;
        const std::vector<Switch> switches = find_switches(formula, variables::t, from, to);
        for (const Switch &change : switches)
          list.push_back({change.position, of_jump + (change.may_jump ? 0. : 1.)});
        for (const double time : adaptive ?
                                   find_pulses(signal.value_or(formula), samples, from, to) :
                                   std::vector<double>())
          if (std::none_of(switches.begin(), switches.end(), [&](const Switch &change) {
                return std::abs(change.position - time) < 1e-3 * (to - from);
              }))
            list.push_back({time, pulse_smoothness});
      }

      bool adaptive;
      double end_time;
      Space::Samples samples;
    };
  } // namespace

  std::vector<Breakpoint>
  find_breakpoints(const Problem &problem,
                   const Space &space,
                   const bool starts_with_jump,
                   const double smoothest)
  {
    const double end_time = problem.time.end_time, order = problem.equation.order;
    const std::vector<Echo> echoes = find_echoes(problem.equation, end_time);
    double reach = 0.;
    for (const Echo &echo : echoes)
      reach = std::max(reach, echo.reaches_history ? echo.lag.reach() : 0.);
    std::vector<Breakpoint> seeds = Seeds(problem, space, reach).list;
    // Without a history, an integral from t = 0 sees the solution start out of nothing.
    const bool starts_from_nothing = std::any_of(
      echoes.begin(), echoes.end(), [](const Echo &echo) { return !echo.reaches_history; });
    seeds.push_back({0., starts_with_jump || starts_from_nothing ? 0. : order});

    // Many lags have a vast number of sums. The roughest come first; error control has the rest.
    const std::size_t budget = 200 + seeds.size() * (6 + echoes.size());
    const auto smoother = [](const Breakpoint &a, const Breakpoint &b) {
      return std::tie(a.smoothness, a.time) > std::tie(b.smoothness, b.time);
    };
    std::priority_queue queue(smoother, seeds);
    std::map<double, double> found;
    while (!queue.empty() && queue.top().smoothness <= smoothest && found.size() < budget)
      {
        const Breakpoint point = queue.top();
        queue.pop();
        const auto next = found.lower_bound(point.time);
        if ((next != found.end() && resolution::same_time(next->first, point.time)) ||
            (next != found.begin() && resolution::same_time(std::prev(next)->first, point.time)))
          continue;
        found.emplace(point.time, point.smoothness);
        for (const Echo &echo : echoes)
          for (const double time : echo.lag.arrivals(point.time))
            if (time > std::max(point.time, 0.) && time < end_time)
              queue.push({time, point.smoothness + echo.gain});
      }

    // Two that leave no room for a step between them count as one.
    std::vector<Breakpoint> result;
    for (const auto &[time, smoothness] : found)
      if (const double gap = 4. * resolution::shortest_step(time, end_time);
          !result.empty() && time - result.back().time < gap)
        result.back().smoothness = std::min(result.back().smoothness, smoothness);
      else if (time > 1e-15 * end_time && end_time - time > gap)
        result.push_back({time, smoothness});
    return result;
  }
} // namespace hereditas
