#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/expression/domain.h>
#include <hereditas/model/field_view.h>
#include <hereditas/time/initial_data.h>
#include <hereditas/time/kernel_profile.h>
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

    /** The @p formula where a @p field is flat in space at the given @p level. */
    Expression
    where_flat(Expression formula, const Model &model, const std::size_t field, const double level)
    {
      for (const Atom &atom : model.atoms)
        if (atom.field == field && atom.reading == 0)
          formula = formula.substitute(atom.variable, atom.directions.empty() ? level : 0.);
      return formula;
    }

    /** Diffusion or convection of the past or of another field obeys no such principle. */
    bool
    has_maximum_principle(const Model &model, const std::size_t field, const double level)
    {
      const FieldModel &equation = model.fields[field];
      for (const LinearTerm &term : equation.linear)
        if (!acts_pointwise(term.form) && (term.reading > 0 || term.field != field))
          return false;
      for (unsigned int d = 0; d < 3; ++d)
        if (!where_flat(equation.nonlinear.flux[d] + equation.load.flux[d], model, field, level)
               .is_zero())
          return false;
      return equation.start == FieldModel::Start::given;
    }

    Inputs
    without_points(Inputs inputs)
    {
      const auto needs_cells = [](const Input &input) {
        return input.at_points || !input.directions.empty();
      };
      inputs.erase(std::remove_if(inputs.begin(), inputs.end(), needs_cells), inputs.end());
      return inputs;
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
      // The initial values are checked as formulas, without the fields.
      std::string fields;
      for (std::size_t f = 0; f < space.fields.size(); ++f)
        if (const Variable u = space.model.atom(0, f).variable;
            radicand.depends_on(u) && values.at_minimum.value(u) != 0.)
          fields +=
            space.model.fields[f].name + " = " + rounded_text(values.at_minimum.value(u)) + ", ";
      return (radicand.origin().empty() ? "" : radicand.origin() + ": ") +
             "a root or a fractional power has the negative argument " +
             rounded_text(values.minimum, 3) + " at " + fields +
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

  SourceDomain::SourceDomain(const Space &space, const TimeSettings &settings)
    : space(space)
    , survey(space)
    , relative_tolerance(std::max(settings.relative_tolerance, 1e-9))
    , boundary_surveys(space.fields.size())
  {
    const Model &model = space.model;
    std::set<double> levels;
    for (std::size_t f = 0; f < model.fields.size(); ++f)
      {
        const std::vector<Space::Boundary> &boundaries = space.fields[f].boundaries;
        boundary_surveys[f].reserve(boundaries.size());
        for (const Space::Boundary &boundary : boundaries)
          add_roots(boundary.condition.value, &boundary_surveys[f].emplace_back(space, &boundary));
        for (const Expression &formula : nonlinear_formulas(model, f))
          {
            const auto is_this = [&](const BoundaryPart &part) {
              return part.value.graph() == formula.graph();
            };
            const std::vector<BoundaryPart> &parts = model.fields[f].boundary;
            for (const double zero : radicand_zeros(formula))
              levels.insert(zero);
            if (formula.graph() != model.fields[f].nonlinear.value.graph() &&
                std::any_of(parts.begin(), parts.end(), is_this))
              continue;
            add_roots(formula, nullptr);
            add_poles(with_clipped_roots(formula));
          }
      }
    if (!has_roots())
      return;
    for (const Reading &reading : model.readings)
      keeps_sign.push_back(reading.kind != Reading::Kind::rate && !reading.of_rate &&
                           (reading.kind != Reading::Kind::memory ||
                            KernelProfile(reading, settings.end_time).is_never_negative()));
    for (std::size_t f = 0; f < model.fields.size(); ++f)
      add_barriers(f, levels, settings.end_time);
  }

  void
  SourceDomain::add_roots(const Expression &formula, const Survey *const boundary)
  {
    const Model &model = space.model;
    for (const Expression &radicand : radicands(formula))
      {
        roots.push_back({radicand, boundary});
        Expression initial = radicand;
        for (std::size_t f = 0; f < model.fields.size(); ++f)
          if (model.fields[f].start != FieldModel::Start::solved)
            initial = initial.substitute(model.atom(0, f).variable, model.fields[f].initial_value);
        if (initial.depends_on_solution())
          continue;
        const Survey::Extremes values = (boundary != nullptr ? *boundary : survey)(initial, 0.);
        if (is_negative(values, 0.))
          throw FormulaError(complaint(radicand, values, space));
        roots.back().peak = std::max(values.maximum, 0.);
      }
  }

  void
  SourceDomain::add_poles(const Expression &formula)
  {
    for (std::size_t f = 0; f < space.fields.size(); ++f)
      {
        const Expression in_u =
          formula.substitute(space.model.atom(0, f).variable, Expression::variable(variables::u));
        for (const Expression &divisor : divisors(in_u))
          poles.push_back({f, in_u, divisor});
      }
  }

  void
  SourceDomain::add_barriers(const std::size_t field,
                             const std::set<double> &levels,
                             const double end_time)
  {
    const FieldModel &equation = space.model.fields[field];
    const FieldView view(space.model, field);
    Expression &flat_rate =
      flat_rates.emplace_back(with_clipped_roots(view.source) -
                              view.coefficients.reaction * Expression::variable(view.variable));
    Prehistory::Need need;
    for (const FieldView::Term &term : view.terms)
      {
        flat_rate = flat_rate - term.coefficients.reaction * Expression::variable(term.variable);
        add_need(*term.reading, 0., end_time, need);
      }

    const Expression history = equation.history.value_or(0.);
    const int n_times = need.reach() == 0. ? 0 : history.depends_on(variables::t) ? 32 : 1;
    for (const double level : levels)
      for (const double side : {1., -1.})
        {
          const auto is_beyond = [&](const Expression &data, const double time) {
            return is_negative(survey(side * (data - level), time), std::abs(level));
          };
          bool holds = has_maximum_principle(space.model, field, level) &&
                       !is_beyond(equation.initial_value, 0.);
          for (int i = 0; i < n_times && holds; ++i)
            holds = !is_beyond(history, -need.reach() * (i + 0.5) / n_times);
          if (holds)
            barriers.push_back({field, level, side});
        }
  }

  Expression
  SourceDomain::within_barriers(Expression formula) const
  {
    for (const Barrier &barrier : barriers)
      for (const Atom &atom : space.model.atoms)
        if (const bool is_memory = space.model.readings[atom.reading].kind == Reading::Kind::memory;
            barrier.holds && atom.field == barrier.field && atom.directions.empty() &&
            keeps_sign[atom.reading] && (barrier.level == 0. || !is_memory))
          formula =
            formula.substitute(atom.variable, bounded_by(Expression::variable(atom.variable),
                                                         barrier.level, barrier.side));
    return formula;
  }

  bool
  SourceDomain::is_pushed_over(const Barrier &barrier,
                               const double time,
                               const Inputs &inputs) const
  {
    const auto &[field, level, side, held, holds] = barrier;
    const Model &model = space.model;
    const double size = std::max(std::abs(level), space.layout().norm(*inputs[field].values));
    for (std::size_t b = 0; b < boundary_surveys[field].size(); ++b)
      {
        const BoundaryPart &part = space.fields[field].boundaries[b].condition;
        const bool fixed = part.type == BoundaryType::dirichlet;
        const Expression inflow =
          within_barriers(where_flat(with_clipped_roots(part.value), model, field, level)) -
          level * (fixed ? 1. : part.coefficient);
        if (is_negative(boundary_surveys[field][b](side * inflow, time, without_points(inputs)),
                        fixed ? size : 0.))
          return true;
      }
    const Expression rate =
      side * within_barriers(where_flat(flat_rates[field], model, field, level));
    const Expression distance =
      side * (Expression::variable(model.atom(0, field).variable) - level);
    return may_be_negative(rate) &&
           survey(if_less(distance, 0., rate, 0.), time, inputs).minimum < 0.;
  }

  std::optional<std::string>
  SourceDomain::negative_radicand(const double time, const Inputs &inputs)
  {
    for (Barrier &barrier : barriers)
      barrier.holds = barrier.held;
    for (Barrier &barrier : barriers)
      barrier.holds = barrier.holds && !is_pushed_over(barrier, time, inputs);
    for (Root &root : roots)
      {
        root.top = 0.;
        const Expression radicand = within_barriers(root.radicand);
        if (!may_be_negative(radicand))
          continue;
        const Survey::Extremes values = root.boundary != nullptr ?
                                          (*root.boundary)(radicand, time, without_points(inputs)) :
                                          survey(radicand, time, inputs);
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
  SourceDomain::find_pole(const Pole &pole, const Arguments &point)
  {
    const Expression &source = pole.formula, &divisor = pole.divisor;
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
  SourceDomain::crossed_pole(const double time,
                             const Inputs &atoms,
                             const OwnedVector &before) const
  {
    for (const Pole &pole : poles)
      {
        // No source uses the age, so that variable is free to hold the earlier solution.
        const OwnedVector own_before = space.field_part(before, pole.field);
        Inputs inputs = atoms;
        inputs.push_back({variables::u, atoms[pole.field].values});
        inputs.push_back({variables::age, &own_before});
        const Expression &source = pole.formula, &divisor = pole.divisor;
        const Expression earlier =
          divisor.substitute(variables::u, Expression::variable(variables::age));
        const Survey::Extremes ratio = survey(divisor / earlier, time, inputs);
        if (ratio.minimum >= 0.)
          continue;
        // A mesh that undershoots may leave points beyond a pole, and these must be free to return.
        if (const Survey::Extremes start = survey(earlier, time, inputs);
            start.minimum <= 0. && start.maximum >= 0.)
          continue;
        if (const std::optional<double> value = find_pole(pole, ratio.at_minimum))
          return (source.origin().empty() ? "" : source.origin() + ": ") +
                 "the solution runs into a pole of the formula at " +
                 space.model.fields[pole.field].name + " = " + rounded_text(*value) + ", " +
                 place(ratio.at_minimum, space.grid.dimension);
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
