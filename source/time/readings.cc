#include <hereditas/base/timing.h>
#include <hereditas/model/field_view.h>
#include <hereditas/time/readings.h>

namespace hereditas
{
  namespace
  {
    /** A bound on the integral of |kernel| over the ages of a step. */
    double
    weight_within_a_step(const Reading &memory, const Kernel &kernel, const TimeSettings &settings)
    {
      constexpr int n_parts = 8;
      const double end_time = settings.end_time;
      const double length =
        std::min(settings.step.value_or(0.01 * end_time), memory.window.value_or(end_time)) /
        n_parts;
      std::vector<AgeInterval> ages(n_parts);
      for (int i = 0; i < n_parts; ++i)
        ages[i] = {i * length, length};
      std::vector<Moments> moments;
      kernel.moments(end_time, ages, 0, moments);
      double weight = 0.;
      for (const Moments &part : moments)
        weight += std::abs(part[0]);
      return weight;
    }

    /** Whether, within a step, a memory can act more strongly than all else in some equation. */
    bool
    is_stiff(const std::size_t reading,
             const Kernel &kernel,
             const Space &space,
             const TimeSettings &settings)
    {
      const Model &model = space.model;
      const auto magnitude = [&](const Expression &formula) {
        return space.range(formula, settings.end_time).magnitude();
      };
      for (std::size_t f = 0; f < model.fields.size(); ++f)
        {
          if (!readings_of(model, f)[reading])
            continue;
          // Where the equation does not say how strong the memory is, the stable rule is taken.
          const FieldView view(model, f);
          if (!view.is_complete || !view.leading)
            return true;
          for (const FieldView::Term &term : view.terms)
            {
              double strength = magnitude(term.coefficients.diffusion);
              for (const Expression &velocity : term.coefficients.velocity)
                strength += 0.1 * magnitude(velocity) * space.extent();
              if (term.reading == &model.readings[reading] && strength > 0. &&
                  space.range(view.coefficients.diffusion, settings.end_time).minimum <=
                    2. * strength * weight_within_a_step(*term.reading, kernel, settings))
                return true;
            }
        }
      return false;
    }
  } // namespace

  Readings::Readings(const Space &space,
                     const Past &past,
                     const std::shared_ptr<const Prehistory> &prehistory,
                     const TimeSettings &settings)
    : model(space.model)
    , past(past)
    , list(model.readings.size())
  {
    for (const Atom &atom : model.atoms)
      if (const std::size_t r = atom.reading; r > 0 && !list[r].term)
        list[r].term =
          make_term(model.readings[r], past, prehistory, settings, [&](const Kernel &kernel) {
            const bool stiff = is_stiff(r, kernel, space, settings);
            stiff_memory = stiff_memory || stiff;
            return stiff;
          });
  }

  void
  Readings::read(const Instant &instant, const Rates rates)
  {
    const Stopwatch stopwatch(Activity::history);
    const OwnedVector &newest = past.level(0).values;
    for (std::size_t r = 0; r < list.size(); ++r)
      {
        auto &[term, value, weight, known] = list[r];
        const bool is_zero = rates == Rates::zero && model.readings[r].kind == Reading::Kind::rate;
        value = r == 0           ? Combination(newest) :
                term && !is_zero ? term->value(instant) :
                                   Combination();
        // At the start of a step the newest level is known like the others.
        weight = instant.time > instant.present ? value.weight_of(newest) : 0.;
        if (value.entries().size() <= 2 * max_order + 2)
          continue;
        if (weight != 0.)
          value.substitute(newest, {});
        known.resize(newest.size());
        value.evaluate(known);
        value = Combination(known);
        value.add(weight, newest);
      }
  }

  double
  Readings::accept()
  {
    double oldest = past.level(0).time;
    for (const Entry &entry : list)
      if (entry.term)
        {
          entry.term->accept();
          oldest = std::min(oldest, entry.term->oldest_needed(past.level(0).time));
        }
    return oldest;
  }

  std::vector<Term *>
  Readings::terms(const bool rates) const
  {
    std::vector<Term *> found;
    for (std::size_t r = 0; r < list.size(); ++r)
      if (list[r].term && rates == (model.readings[r].kind == Reading::Kind::rate))
        found.push_back(list[r].term.get());
    return found;
  }

  AtomValues::AtomValues(const Space &space,
                         const Subspace &subspace,
                         std::vector<std::size_t> indices)
    : space(space)
    , subspace(subspace)
    , atoms(std::move(indices))
  {
    for (const std::size_t a : atoms)
      {
        const Atom &atom = space.model.atoms[a];
        if (std::count(used.begin(), used.end(), atom.reading) == 0)
          used.push_back(atom.reading);
        if (space.fields.size() > 1)
          parts[{atom.reading, atom.field}];
      }
  }

  const Inputs &
  AtomValues::update(const Readings &readings, const bool all)
  {
    const Stopwatch stopwatch(Activity::assembly);
    const auto changes = [&](const std::size_t r) { return all || readings.weight(r) != 0.; };
    const auto whole_of = [this](const std::size_t r) {
      return whole[std::find(used.begin(), used.end(), r) - used.begin()];
    };
    std::vector<Combination> sums(used.size());
    for (std::size_t i = 0; i < used.size(); ++i)
      sums[i] =
        changes(used[i]) ? subspace.expand(readings.value(used[i])) : Combination(*whole[i]);
    whole = evaluate(sums, space.unknowns().n_owned(), buffers);
    for (auto &[key, part] : parts)
      if (changes(key.first))
        part = space.field_part(*whole_of(key.first), key.second);

    inputs.clear();
    for (const std::size_t a : atoms)
      {
        const auto &[variable, reading, field, directions] = space.model.atoms[a];
        inputs.push_back(
          {variable, parts.empty() ? whole_of(reading) : &parts.at({reading, field}), directions});
      }
    return inputs;
  }
} // namespace hereditas
