#include <hereditas/time/breakpoints.h>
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

    Prehistory::Need
    need_for_history(const Problem &problem, const Space &space)
    {
      const TimeSettings &time = problem.time;
      Prehistory::Need need;
      const auto read = [&](const double reach, const double to) {
        if (reach > 0.)
          need.intervals.push_back({-reach, std::min(to, 0.)});
      };
      if (time.start == Start::history)
        read(time.order.value_or(1) * time.step.value_or(time.maximum_step.value_or(time.end_time)),
             0.);
      for (const DelayTerm &delay : problem.equation.delays)
        {
          const Lag lag(delay.lag, time.end_time);
          read(lag.reach(),
               delay.lag.depends_on(variables::t) ? 0. : lag.source_time(1.01 * time.end_time));
        }
      for (const MemoryTerm &memory : problem.equation.memories)
        read(memory.window.value_or(0.), 0.);

      // In a window far longer than the run, what matters most lies just before t = 0.
      const double reach = need.reach();
      for (int level = 0; std::ldexp(time.end_time, 2 * level) < reach; ++level)
        need.marks.push_back(-std::ldexp(time.end_time, 2 * level - 1));
      for (const auto &[from, to] : need.intervals)
        for (const double pulse :
             find_pulses(problem.equation.history, space.sample_cells(8), from, to))
          need.marks.insert(need.marks.end(),
                            {pulse - 5e-4 * (to - from), pulse + 5e-4 * (to - from)});
      return need;
    }

    /** Whether, within a step, the term can act more strongly on fine modes than the diffusion
     * does. */
    bool
    is_stiff(const MemoryTerm &memory,
             const Kernel &kernel,
             const Problem &problem,
             const Space &space)
    {
      const double end_time = problem.time.end_time;
      const auto magnitude = [&](const Expression &formula) {
        return space.range(formula, end_time).magnitude();
      };
      double strength = magnitude(memory.coefficients.diffusion);
      for (const Expression &velocity : memory.coefficients.velocity)
        strength += 0.1 * magnitude(velocity) * space.extent();
      if (strength == 0.)
        return false;

      constexpr int n_parts = 8;
      const double length =
        std::min(problem.time.step.value_or(0.01 * end_time), memory.window.value_or(end_time)) /
        n_parts;
      std::vector<AgeInterval> ages(n_parts);
      for (int i = 0; i < n_parts; ++i)
        ages[i] = {i * length, length};
      std::vector<Moments> moments;
      kernel.moments(end_time, ages, 0, moments);
      double weight = 0.;
      for (const Moments &part : moments)
        weight += std::abs(part[0]);
      return space.range(problem.equation.coefficients.diffusion, end_time).minimum <=
             2. * strength * weight;
    }
  } // namespace

  struct Integrator::InitialData
  {
    InitialData(const Problem &problem, const Space &space)
    {
      Projector projector(space);
      prehistory = std::make_shared<Prehistory>(
        problem.equation.history, space.radius(), need_for_history(problem, space),
        std::ref(projector), space.layout(), history_tolerance(problem.time),
        1e-4 * problem.time.absolute_tolerance);
      value = projector(problem.equation.initial_value, 0.);
    }

    std::shared_ptr<Prehistory> prehistory;
    Vector value;
  };

  Integrator::Integrator(const Problem &problem, const Space &space)
    : Integrator(problem, space, InitialData(problem, space))
  {
  }

  Integrator::Integrator(const Problem &problem, const Space &space, InitialData data)
    : space(space)
    , system(problem, space)
    , solver(space.make_solver(), system.constant_loads())
    , settings(problem.time)
    , theta(implicit_weight(settings.scheme))
    , prehistory(data.prehistory)
    , levels(data.prehistory, std::move(data.value))
  {
    accepted_norm = norm = space.layout().norm(newest());
    make_terms(problem);
    if (!system.nonlinear_source.is_zero())
      nonlinearity.emplace(system.nonlinear_source, space, solver.subspace);

    initial_jump = boundary_jump().has_value();
    if (!data.prehistory->pieces.empty())
      {
        Combination jump = data.prehistory->pieces.back().value(0.);
        jump.add(-1., newest());
        initial_jump =
          initial_jump || space.layout().norms({jump}).front() >
                            10. * history_tolerance(settings) * norm + settings.absolute_tolerance;
      }
  }

  void
  Integrator::make_terms(const Problem &problem)
  {
    derivative = make_time_derivative(levels, problem.equation.order, settings);
    for (const DelayTerm &delay : problem.equation.delays)
      terms.push_back(make_delay(levels, Lag(delay.lag, settings.end_time)));
    for (const MemoryTerm &memory : problem.equation.memories)
      {
        std::unique_ptr<Kernel> kernel = make_formula_kernel(
          memory.kernel, memory.window.value_or(settings.end_time), settings.end_time);
        const bool stiff = is_stiff(memory, *kernel, problem, space);
        stiff_memory = stiff_memory || stiff;
        terms.push_back(
          make_memory(levels, prehistory.lock(), memory, std::move(kernel), stiff, settings));
      }
    readings.resize(terms.size());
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
    std::vector<std::string> lines{derivative->method()};
    for (const std::unique_ptr<Term> &term : terms)
      lines.push_back(term->method());
    lines.erase(std::remove(lines.begin(), lines.end(), ""), lines.end());
    return lines;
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
  Integrator::serialize(Archive &archive)
  {
    archive(present, accepted_norm, n_smooth, levels, *derivative, system);
    norm = accepted_norm;
    for (const std::unique_ptr<Term> &term : terms)
      archive(*term);
    // It is made anew from the formula, but the subspace may have changed it since.
    if (const std::shared_ptr<Prehistory> alive = prehistory.lock(); alive && archive.version() > 1)
      for (Vector &vector : alive->vectors)
        archive(vector);
    std::vector<const SparseMatrix *> matrices = system.matrices();
    if (nonlinearity)
      {
        archive(*nonlinearity);
        matrices.push_back(nonlinearity->matrix());
      }
    solver.serialize(archive, matrices);
  }
} // namespace hereditas
