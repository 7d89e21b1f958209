#include <hereditas/expression/bursts.h>
#include <hereditas/expression/switches.h>
#include <hereditas/model/field_view.h>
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

    /** The least smoothness that any equation adds to what a @p reading brings from the past. */
    double
    gain_of(const Model &model, const std::size_t reading)
    {
      double gain = INFINITY;
      for (std::size_t f = 0; f < model.fields.size(); ++f)
        if (readings_of(model, f)[reading])
          gain = std::min(gain, model.fields[f].order);
      // A formula that is itself read again may be differentiated on the way.
      for (const PointAtom &atom : model.point_atoms)
        for (const std::size_t a : atoms_in(model, {atom.integrand}))
          {
            const auto &[inner, outer] = std::pair(model.atoms[a].reading, atom.reading);
            const std::size_t other = inner == reading ? outer : inner;
            if ((inner == reading || outer == reading) &&
                model.readings[other].kind == Reading::Kind::rate)
              gain = 0.;
          }
      return gain - (model.readings[reading].of_rate ? 1. : 0.);
    }

    std::vector<Echo>
    find_echoes(const Model &model, const double end_time)
    {
      std::vector<Echo> echoes;
      for (std::size_t r = 0; r < model.readings.size(); ++r)
        {
          const Reading &reading = model.readings[r];
          // Nothing is rougher than the jump that a restart deals with.
          const auto add = [&](const Expression &lag, const double more, const bool from_history) {
            echoes.push_back(
              {Lag(lag, end_time), std::max(0., gain_of(model, r) + more), from_history});
          };
          if (reading.kind == Reading::Kind::delay)
            add(reading.lag, 0., true);
          if (reading.kind != Reading::Kind::memory)
            continue;
          const double oldest = reading.window.value_or(end_time);
          if (reading.window)
            add(*reading.window, reading.window_is_endless ? INFINITY : 1., true);
          for (const Switch &change : find_switches(reading.kernel, variables::age, 0., oldest))
            add(change.position, change.may_jump ? 1. : 2., reading.window.has_value());
          for (const double age : narrow_peaks(reading.kernel, oldest))
            add(age, INFINITY, reading.window.has_value());
        }
      return echoes;
    }

    void
    add_signals(const Space &space,
                const std::size_t field,
                const double reach,
                const double end_time,
                std::vector<Signal> &signals)
    {
      const Model &model = space.model;
      const FieldModel &equation = model.fields[field];
      const Interval run{0., end_time};
      const auto add = [&](const Expression &formula) -> Signal & {
        return signals.emplace_back(Signal{formula, formula, equation.order, run, nullptr});
      };

      const auto reads_its_past = [&](const Atom &atom) {
        return atom.field == field && (atom.reading > 0 || !model.point_atoms.empty());
      };
      if (reach > 0. && equation.history &&
          std::any_of(model.atoms.begin(), model.atoms.end(), reads_its_past))
        signals.push_back({*equation.history, *equation.history, 0., {-reach, 0.}, nullptr});
      // A manufactured source is costly to evaluate, and has the pulses of its solution.
      add(equation.load.value).shape = equation.load_shape.value_or(equation.load.value);
      for (unsigned int d = 0; d < 3; ++d)
        add(equation.load.flux[d]);
      for (const Expression &formula : nonlinear_formulas(model, field))
        add(formula);
      for (LinearTerm term : equation.linear)
        for (const Expression *coefficient : slots(term.form))
          add(*coefficient);

      const std::vector<bool> used = readings_of(model, field);
      for (std::size_t r = 0; r < used.size(); ++r)
        if (const Reading &reading = model.readings[r]; used[r])
          {
            const Expression oldest =
              reading.window ? Expression(*reading.window) : Expression::variable(variables::t);
            add(reading.lag);
            add(reading.kernel).shape = reading.kernel.substitute(variables::age, 0.01 * oldest);
          }
      for (const Space::Boundary &boundary : space.fields[field].boundaries)
        {
          const BoundaryPart &condition = boundary.condition;
          signals.push_back({condition.value, condition.value,
                             condition.type == BoundaryType::dirichlet ? 0. : equation.order, run,
                             &boundary});
          add(condition.coefficient).boundary = &boundary;
        }
    }

    /** A Dirichlet value passes on what it reads without smoothing it. */
    bool
    has_boundary_feedback(const Model &model)
    {
      for (const FieldModel &field : model.fields)
        for (const BoundaryPart &part : field.boundary)
          if (part.type == BoundaryType::dirichlet && part.value.depends_on_solution())
            return true;
      return false;
    }
  } // namespace

  TimeData
  time_data(const Space &space, const double end_time, const bool starts_with_jump)
  {
    const Model &model = space.model;
    TimeData data{
      end_time, {}, find_echoes(model, end_time), starts_with_jump ? 0. : lowest_order(model)};
    double reach = 0.;
    for (Echo &echo : data.echoes)
      {
        if (has_boundary_feedback(model) && std::isfinite(echo.gain))
          echo.gain = std::max(0., echo.gain - 1.);
        if (echo.reaches_history)
          reach = std::max(reach, echo.lag.reach());
        else // Without a history, an integral from t = 0 sees the solution start out of nothing.
          data.initial_smoothness = 0.;
      }
    for (std::size_t f = 0; f < model.fields.size(); ++f)
      add_signals(space, f, reach, end_time, data.signals);
    const auto is_steady = [](const Signal &s) { return !s.formula.depends_on(variables::t); };
    data.signals.erase(std::remove_if(data.signals.begin(), data.signals.end(), is_steady),
                       data.signals.end());
    return data;
  }
} // namespace hereditas
