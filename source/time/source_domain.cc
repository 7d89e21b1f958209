#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/expression/domain.h>
#include <hereditas/time/kernel_profile.h>
#include <hereditas/time/lag.h>
#include <hereditas/time/source_domain.h>

namespace hereditas
{
  namespace
  {
    /** Data such as sin(pi x) misses 0 by round-off, far less than this share of its size. */
    constexpr double round_off = 1e-12;

    /**
     * Where no barrier excuses it, an undershoot is known by its shape. It swings about 0 within
     * each cell, and stays below half of the peak that causes it; the worst seen, at a jump in the
     * boundary values, is a third.
     */
    constexpr double undershoot_in_cell = 1e-3;
    constexpr double undershoot_at_point = 0.5;

    bool
    is_negative(const Survey::Extremes &values, const double scale)
    {
      return values.minimum < -round_off * std::max(values.magnitude(), scale);
    }

    bool
    acts_pointwise(const Coefficients &coefficients)
    {
      return coefficients.diffusion.is_zero() &&
             std::all_of(coefficients.velocity.begin(), coefficients.velocity.end(),
                         std::mem_fn(&Expression::is_zero));
    }

    std::string
    place(const Arguments &point, const unsigned int dimension)
    {
      std::string text;
      for (Variable d = 0; d < dimension; ++d)
        text += "xyz"[d] + (" = " + rounded_text(point.value(variables::x + d))) + ", ";
      return text + "t = " + rounded_text(point.value(variables::t));
    }

    std::string
    complaint(const Expression &radicand, const Survey::Extremes &values, const Space &space)
    {
      // The initial value is checked as a formula, without u.
      const double u = values.at_minimum.value(variables::u);
      const bool names_u = radicand.depends_on(variables::u) && u != 0.;
      return (radicand.origin().empty() ? "" : radicand.origin() + ": ") +
             "a root or a fractional power has the negative argument " +
             rounded_text(values.minimum, 3) + " at " +
             (names_u ? "u = " + rounded_text(u) + ", " : "") +
             place(values.at_minimum, space.grid.dimension) +
             ", where the formula gives NaN. The data or the equation take the solution there; if "
             "the term is then 0, write max(..., 0) under the root";
    }

    double
    value_at(const Expression &formula, Arguments point, const double u)
    {
      double value = 0.;
      formula.evaluate(point.set(variables::u, u), 1, &value);
      return value;
    }
  } // namespace

  SourceDomain::SourceDomain(const Problem &problem, const Space &space)
    : space(space)
    , survey(space)
    , source(with_clipped_roots(problem.equation.source))
    , relative_tolerance(std::max(problem.time.relative_tolerance, 1e-9))
    , poles(divisors(source))
  {
    for (const Expression &radicand : radicands(problem.equation.source))
      {
        const Expression initial =
          radicand.substitute(variables::u, problem.equation.initial_value);
        roots.push_back({radicand});
        if (initial.depends_on_solution())
          continue;
        const Survey::Extremes values = survey(initial, 0.);
        if (is_negative(values, 0.))
          throw FormulaError(complaint(radicand, values, space));
        roots.back().peak = std::max(values.maximum, 0.);
      }
    if (has_roots())
      add_barriers(problem);
  }

  void
  SourceDomain::add_barriers(const Problem &problem)
  {
    const Equation &equation = problem.equation;
    flat_rate = source - equation.coefficients.reaction * Expression::variable(variables::u);
    Variable variable = variables::first_past;
    double reach = 0.;
    bool pointwise = true;
    const auto add_term = [&](const Coefficients &coefficients, const double its_reach) {
      flat_rate = flat_rate - coefficients.reaction * Expression::variable(variable++);
      pointwise = pointwise && acts_pointwise(coefficients);
      reach = std::max(reach, its_reach);
    };
    for (const DelayTerm &delay : equation.delays)
      {
        delays.push_back(variable);
        add_term(delay.coefficients, Lag(delay.lag, problem.time.end_time).reach());
      }
    for (const MemoryTerm &memory : equation.memories)
      {
        if (KernelProfile(memory, problem.time.end_time).is_never_negative())
          positive_memories.push_back(variable);
        add_term(memory.coefficients, memory.window.value_or(0.));
      }
    // Diffusion or convection of the past obeys no maximum principle.
    if (!pointwise)
      return;

    for (const Space::Boundary &boundary : space.boundaries)
      boundary_surveys.emplace_back(space, &boundary);
    const int n_times = reach == 0. ? 0 : equation.history.depends_on(variables::t) ? 32 : 1;
    for (const double level : radicand_zeros(equation.source))
      for (const double side : {1., -1.})
        {
          const auto is_beyond = [&](const Expression &data, const double time) {
            return is_negative(survey(side * (data - level), time), std::abs(level));
          };
          bool holds = !is_beyond(equation.initial_value, 0.);
          for (int i = 0; i < n_times && holds; ++i)
            holds = !is_beyond(equation.history, -reach * (i + 0.5) / n_times);
          if (holds)
            barriers.push_back({level, side});
        }
  }

  Expression
  SourceDomain::within_barriers(Expression formula) const
  {
    for (const Barrier &barrier : barriers)
      {
        if (!barrier.holds)
          continue;
        std::vector<Variable> bounded = delays;
        bounded.push_back(variables::u);
        if (barrier.level == 0.)
          bounded.insert(bounded.end(), positive_memories.begin(), positive_memories.end());
        for (const Variable variable : bounded)
          formula = formula.substitute(
            variable, bounded_by(Expression::variable(variable), barrier.level, barrier.side));
      }
    return formula;
  }

  bool
  SourceDomain::is_pushed_over(const Barrier &barrier,
                               const double time,
                               const Fields &fields) const
  {
    const double size = std::max(std::abs(barrier.level), space.layout().norm(*fields[0].second));
    for (std::size_t b = 0; b < space.boundaries.size(); ++b)
      {
        const BoundaryPart &part = space.boundaries[b].condition;
        const bool fixed = part.type == BoundaryType::dirichlet;
        const Expression inflow = part.value - barrier.level * (fixed ? 1. : part.coefficient);
        if (is_negative(boundary_surveys[b](barrier.side * inflow, time), fixed ? size : 0.))
          return true;
      }
    const Expression rate =
      barrier.side * within_barriers(flat_rate.substitute(variables::u, barrier.level));
    const Expression distance = barrier.side * (Expression::variable(variables::u) - barrier.level);
    return may_be_negative(rate) &&
           survey(if_less(distance, 0., rate, 0.), time, fields).minimum < 0.;
  }

  std::optional<std::string>
  SourceDomain::negative_radicand(const double time, const Fields &fields)
  {
    for (Barrier &barrier : barriers)
      barrier.holds = barrier.held;
    for (Barrier &barrier : barriers)
      barrier.holds = barrier.holds && !is_pushed_over(barrier, time, fields);
    for (Root &root : roots)
      {
        root.top = 0.;
        const Expression radicand = within_barriers(root.radicand);
        if (!may_be_negative(radicand))
          continue;
        const Survey::Extremes values = survey(radicand, time, fields);
        const double top = root.top = std::max(values.maximum, 0.);
        const double time_error = 10. * relative_tolerance * std::max(root.peak, top);
        if (values.cell_minimum < -time_error - undershoot_in_cell * top ||
            values.minimum < -time_error - undershoot_at_point * top)
          return complaint(radicand, values, space);
      }
    return std::nullopt;
  }

  void
  SourceDomain::accept()
  {
    for (Barrier &barrier : barriers)
      barrier.held = barrier.holds;
    for (Root &root : roots)
      root.peak = std::max(root.peak, root.top);
  }

  std::optional<double>
  SourceDomain::find_pole(const Expression &divisor, const Arguments &point) const
  {
    double near = point.value(variables::u), far = point.value(variables::age);
    const double width = std::abs(far - near);
    const bool near_is_negative = value_at(divisor, point, near) < 0.;
    for (double middle = (near + far) / 2.; middle != near && middle != far;
         middle = (near + far) / 2.)
      ((value_at(divisor, point, middle) < 0.) == near_is_negative ? near : far) = middle;

    // Towards a pole the source keeps growing. It does not in sin(u)/u, or in an unused branch.
    const double distance = std::max(1e-9 * width, 1e-14 * std::abs(near));
    for (const double side : {-1., 1.})
      if (std::abs(value_at(source, point, near + side * distance)) >
          30. * std::max(std::abs(value_at(source, point, near + 1e3 * side * distance)),
                         std::abs(value_at(source, point, near + 1e6 * side * distance))))
        return near;
    return std::nullopt;
  }

  std::optional<std::string>
  SourceDomain::crossed_pole(const double time, Fields fields, const Vector &before) const
  {
    // No source uses the age, so that variable is free to hold the earlier solution.
    fields.emplace_back(variables::age, &before);
    for (const Expression &divisor : poles)
      {
        const Expression earlier =
          divisor.substitute(variables::u, Expression::variable(variables::age));
        const Survey::Extremes ratio = survey(divisor / earlier, time, fields);
        if (ratio.minimum >= 0.)
          continue;
        // A mesh that undershoots may leave points beyond a pole, and these must be free to return.
        if (const Survey::Extremes start = survey(earlier, time, fields);
            start.minimum <= 0. && start.maximum >= 0.)
          continue;
        if (const std::optional<double> pole = find_pole(divisor, ratio.at_minimum))
          return (source.origin().empty() ? "" : source.origin() + ": ") +
                 "the solution runs into a pole of the formula at u = " + rounded_text(*pole) +
                 ", " + place(ratio.at_minimum, space.grid.dimension);
      }
    return std::nullopt;
  }

  void
  SourceDomain::serialize(Archive &archive)
  {
    for (Barrier &barrier : barriers)
      archive(barrier.held);
    for (Root &root : roots)
      archive(root.peak);
  }
} // namespace hereditas
