#include <hereditas/algebra/mpi.h>
#include <hereditas/base/error.h>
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

    /** The largest value of the history over the last @p reach before t = 0, from samples. */
    double
    history_size(const Expression &history, const double reach, const Space &space)
    {
      double size = 0.;
      const Space::Samples samples = space.sample_cells(64);
      // Ages that halve, since a history may be far larger long ago than where it matters.
      for (int i = 0; i < 8 && reach > 0.; ++i)
        for (const double value : values_at(
               samples, history, Arguments().set(variables::t, -std::ldexp(0.7 * reach, -i))))
          size = std::isfinite(value) ? std::max(size, std::abs(value)) : size;
      return size;
    }

    /** The largest boundary value early in the run; 0 if it is not finite, which a step reports. */
    double
    boundary_size(System &system, const double end_time)
    {
      double size = 0.;
      try
        {
          for (const double value : system.fixed_values(0.03 * end_time))
            size = std::max(size, std::abs(value));
        }
      catch (const FormulaError &)
        {
          return 0.;
        }
      return mpi::max(size);
    }
  } // namespace

  double
  automatic_share(const TimeSettings &settings)
  {
    const double relative = settings.relative_tolerance;
    return relative > 0. ? std::min(1e-9, 1e-3 * relative) : 1e-9;
  }

  struct Integrator::InitialData
  {
    InitialData(const Problem &problem, const Space &space)
    {
      const TimeSettings &time = problem.time;
      const Prehistory::Need need = need_for_history(problem, space);
      const auto follow = [history = problem.equation.history, need, &space,
                           relative = history_tolerance(time)](Projector &projector,
                                                               const double absolute_tolerance) {
        return std::make_shared<Prehistory>(history, space.radius(), need, std::ref(projector),
                                            space.layout(), relative, 1e-4 * absolute_tolerance);
      };
      tolerance = time.absolute_tolerance;
      if (time.absolute_tolerance_is_automatic())
        {
          const double reach = std::min(need.reach(), time.end_time);
          tolerance = 1e-9 * history_size(problem.equation.history, reach, space);
          make_released_prehistory = [follow, &space] {
            Projector projector(space);
            return follow(projector, 1e-9);
          };
        }
      Projector projector(space);
      prehistory = follow(projector, tolerance);
      value = projector(problem.equation.initial_value, 0.);
    }

    /** The absolute tolerance for the history. */
    double tolerance;

    std::function<std::shared_ptr<Prehistory>()> make_released_prehistory;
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
    , domain(problem, space)
    , reaction(problem.equation.coefficients.reaction)
    , reaction_growth(-space.range(reaction, settings.end_time).minimum)
    , data_tolerance(data.tolerance)
    , make_released_prehistory(std::move(data.make_released_prehistory))
  {
    accepted_norm = norm = space.layout().norm(newest());
    if (settings.absolute_tolerance_is_automatic())
      data_tolerance =
        std::max(data_tolerance, 1e-9 * std::max(norm, boundary_size(system, settings.end_time)));
    make_terms(problem);
    if (!system.nonlinear_source.is_zero())
      nonlinearity.emplace(system.nonlinear_source, space, solver.subspace);

    initial_jump = boundary_jump().has_value();
    if (!data.prehistory->pieces.empty())
      {
        Combination jump = data.prehistory->pieces.back().value(0.);
        jump.add(-1., newest());
        initial_jump = initial_jump || space.layout().norms({jump}).front() >
                                         10. * history_tolerance(settings) * norm + data_tolerance;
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
        const std::shared_ptr<Prehistory> released = make_released_prehistory();
        alive->pieces.swap(released->pieces);
        alive->vectors.swap(released->vectors);
      }
  }

  void
  Integrator::serialize(Archive &archive)
  {
    serialize_tolerance(archive);
    if (archive.version() >= 3)
      archive(domain, growth_check);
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
