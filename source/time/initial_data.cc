#include <hereditas/model/field_view.h>
#include <hereditas/space/projection.h>
#include <hereditas/time/breakpoints.h>
#include <hereditas/time/initial_data.h>
#include <hereditas/time/survey.h>
#include <hereditas/time/terms.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    /** The automatic absolute tolerance of release 1.0, and since then its share of the scale. */
    constexpr double usual_tolerance = 1e-9;

    Prehistory::Need
    need_for_history(const Space &space, const std::size_t field, const TimeSettings &time)
    {
      const Model &model = space.model;
      Prehistory::Need need;
      if (time.start == Start::history)
        need.intervals.push_back({-(time.order.value_or(1) *
                                    time.step.value_or(time.maximum_step.value_or(time.end_time))),
                                  0.});
      std::vector<bool> is_read(model.readings.size(), false);
      for (const Atom &atom : model.atoms)
        is_read[atom.reading] = is_read[atom.reading] || atom.field == field;
      for (std::size_t r = 0; r < is_read.size(); ++r)
        if (is_read[r])
          add_need(model.readings[r], 0., time.end_time, need);

      // A formula under a window or a lag reads its own atoms from back there.
      for (const PointAtom &outer : model.point_atoms)
        for (const std::size_t a : atoms_in(model, {outer.integrand}))
          if (Prehistory::Need inner; model.atoms[a].field == field)
            {
              add_need(model.readings[model.atoms[a].reading], 0., time.end_time, inner);
              Prehistory::Need both;
              add_need(model.readings[outer.reading], inner.reach(), time.end_time, both);
              if (!both.intervals.empty())
                need.intervals.push_back({-both.reach(), 0.});
            }

      // In a window far longer than the run, what matters most lies just before t = 0.
      const double reach = need.reach();
      for (int level = 0; std::ldexp(time.end_time, 2 * level) < reach; ++level)
        need.marks.push_back(-std::ldexp(time.end_time, 2 * level - 1));

      // Samples see into callbacks, and give the pieces that released checkpoints count on.
      for (const auto &[from, to] : need.intervals)
        for (const double pulse :
             find_pulses(model.fields[field].history.value_or(0.), space.sample_cells(8), from, to))
          need.marks.insert(need.marks.end(),
                            {pulse - 5e-4 * (to - from), pulse + 5e-4 * (to - from)});
      return need;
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

    std::shared_ptr<Prehistory>
    follow_history(const Space &space,
                   const std::size_t field,
                   const Prehistory::Need &need,
                   Projector &projector,
                   const TimeSettings &settings,
                   const double absolute_tolerance)
    {
      const std::optional<Expression> &history = space.model.fields[field].history;
      const auto project = [&](const Expression &formula, const double time) {
        return space.in_all_fields(
          projector(history ? formula : space.model.fields[field].initial_value, time), field);
      };
      // Any formula that is constant in time gives one vector, which the solved start will replace.
      return std::make_shared<Prehistory>(history.value_or(Expression::variable(variables::x)),
                                          space.radius(), need, project, space.unknowns(),
                                          history_tolerance(settings), 1e-4 * absolute_tolerance);
    }
  } // namespace

  double
  automatic_share(const TimeSettings &settings)
  {
    const double relative = settings.relative_tolerance;
    return relative > 0. ? std::min(usual_tolerance, 1e-3 * relative) : usual_tolerance;
  }

  TimeSettings
  settings_for(TimeSettings settings, const FieldModel &field)
  {
    settings.absolute_tolerance = field.absolute_tolerance;
    return settings;
  }

  void
  add_need(const Reading &reading,
           const double further,
           const double end_time,
           Prehistory::Need &need)
  {
    double reach = reading.window.value_or(0.), to = 0.;
    if (reading.kind == Reading::Kind::delay)
      {
        const Lag lag(reading.lag, end_time);
        reach = lag.reach();
        to = reading.lag.depends_on(variables::t) ? 0. : lag.source_time(1.01 * end_time);
      }
    if (reach > 0.)
      need.intervals.push_back({-reach - further, std::min(to, 0.)});
  }

  InitialData::InitialData(const Space &space, const TimeSettings &settings)
    : value(space.unknowns().n_owned(), 0.)
  {
    std::vector<std::shared_ptr<Prehistory>> parts;
    std::vector<std::pair<std::size_t, std::size_t>> solved;
    std::size_t n_vectors = 0;
    for (std::size_t f = 0; f < space.fields.size(); ++f)
      {
        const FieldModel &field = space.model.fields[f];
        const Prehistory::Need need = need_for_history(space, f, settings);
        double &tolerance = tolerances.emplace_back(field.absolute_tolerance);
        if (settings_for(settings, field).absolute_tolerance_is_automatic())
          tolerance =
            usual_tolerance * history_size(field.history.value_or(0.),
                                           std::min(need.reach(), settings.end_time), space);

        has_history.push_back(need.reach() > 0.);
        Projector projector(space, f);
        parts.push_back(follow_history(space, f, need, projector, settings, tolerance));
        if (!field.history && !parts.back()->vectors.empty())
          solved.emplace_back(f, n_vectors);
        n_vectors += parts.back()->vectors.size();
        add(value, 1., space.in_all_fields(projector(field.initial_value, 0.), f));
      }
    prehistory = parts.size() == 1 ? parts[0] : std::make_shared<Prehistory>(parts);
    for (const auto &[field, index] : solved)
      solved_histories.emplace_back(field, &prehistory->vectors[index]);
  }

  std::shared_ptr<Prehistory>
  InitialData::released_prehistory(const Space &space, const TimeSettings &settings)
  {
    Projector projector(space);
    return follow_history(space, 0, need_for_history(space, 0, settings), projector, settings,
                          usual_tolerance);
  }
} // namespace hereditas
