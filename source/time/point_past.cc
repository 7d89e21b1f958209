#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>
#include <hereditas/expression/domain.h>
#include <hereditas/expression/switches.h>
#include <hereditas/model/field_view.h>
#include <hereditas/time/initial_data.h>
#include <hereditas/time/point_past.h>

#include <numeric>

namespace hereditas
{
  namespace
  {
    /** Consecutive numbers for the @p n points of each rank. */
    std::vector<int>
    number_points(const std::size_t n)
    {
      const std::vector<int> counts = mpi::concatenate(std::vector{static_cast<int>(n)});
      std::vector<int> numbers(n);
      std::iota(numbers.begin(), numbers.end(),
                std::accumulate(counts.begin(), counts.begin() + mpi::rank(), 0));
      return numbers;
    }

    bool
    holds_rate(const Model &model, const Expression &formula)
    {
      const auto is_rate = [&](const std::size_t r) {
        return model.readings[r].kind == Reading::Kind::rate;
      };
      for (const PointAtom &atom : model.point_atoms)
        if (formula.depends_on(atom.variable) &&
            (is_rate(atom.reading) || holds_rate(model, atom.integrand)))
          return true;
      const std::vector<std::size_t> atoms = atoms_in(model, {formula});
      return std::any_of(atoms.begin(), atoms.end(),
                         [&](const std::size_t a) { return is_rate(model.atoms[a].reading); });
    }

    /** Integrals from t = 0 have not begun before then. */
    Combination
    read_history(const Reading &reading, const Past &past, double time)
    {
      if (reading.kind == Reading::Kind::memory ||
          (reading.kind == Reading::Kind::rate && reading.order < 1.))
        return {};
      if (reading.kind == Reading::Kind::delay)
        {
          const double lag = reading.lag.at_time(time);
          if (lag < 0.)
            throw InputError(reading.lag.origin(),
                             "under a window or a delay this lag is needed before t = 0 too, and "
                             "there it is negative");
          time -= lag;
        }
      return reading.kind == Reading::Kind::rate || reading.of_rate ? past.slope(time) :
                                                                      past.value(time);
    }
  } // namespace

  PointPast::PointPast(const Space &space,
                       const PointAtom &atom,
                       const CellLoop &points,
                       const Past &fields,
                       const TimeSettings &settings)
    : variable(atom.variable)
    , integrand(with_clipped_roots(atom.integrand))
    , reads_rates(holds_rate(space.model, atom.integrand))
    , reading(space.model.readings[atom.reading])
    , points(points)
    , layout(number_points(points.size()), points.size())
    , prehistory(make_prehistory(space, fields, settings))
    , levels(prehistory, OwnedVector(points.size(), 0.))
  {
    // Nothing says how strongly a nonlinear memory acts, and with a gradient it may be the
    // stiffest.
    bool stiff = false;
    for (const std::size_t a : atoms_in(space.model, {integrand}))
      stiff = stiff || !space.model.atoms[a].directions.empty();
    for (const FieldModel &field : space.model.fields)
      stiff = stiff || field.start != FieldModel::Start::given;
    term = make_term(reading, levels, prehistory, settings, [=](const Kernel &) { return stiff; });
    prehistory.reset();
  }

  std::shared_ptr<const Prehistory>
  PointPast::make_prehistory(const Space &space,
                             const Past &fields,
                             const TimeSettings &settings) const
  {
    const Model &model = space.model;
    const std::vector<std::size_t> atoms = atoms_in(model, {integrand});
    Prehistory::Need need;
    add_need(reading, 0., settings.end_time, need);

    // The integrand switches where its own formula or a history does.
    bool varies = integrand.depends_on(variables::t);
    Expression switches = integrand;
    for (const std::size_t a : atoms)
      {
        const Reading &inner = model.readings[model.atoms[a].reading];
        const Expression history = model.fields[model.atoms[a].field].history.value_or(0.);
        varies = varies || history.depends_on(variables::t);
        switches = switches.substitute(
          model.atoms[a].variable,
          history.substitute(variables::t, Expression::variable(variables::t) - inner.lag));
      }
    for (const auto &[from, to] : need.intervals)
      for (const Switch &change : find_switches(switches, variables::t, from, to))
        need.marks.push_back(change.position);
    // The pieces of the fields have found the pulses. Each of ours takes vectors, so few will do.
    const std::deque<Piece> &pieces = fields.pieces();
    for (std::size_t i = 0; i < pieces.size(); ++i)
      if (i % 8 == 0 || pieces[i].length() < 2e-3 * need.reach())
        need.marks.push_back(pieces[i].start);

    const auto sample = [&](const Expression &, const double time) {
      const double before = std::min(time, -1e-12 * need.reach());
      std::vector<OwnedVector> parts(atoms.size(), OwnedVector(space.unknowns().n_owned()));
      Inputs inputs;
      for (std::size_t i = 0; i < atoms.size(); ++i)
        {
          const Atom &atom = model.atoms[atoms[i]];
          read_history(model.readings[atom.reading], fields, before).evaluate(parts[i]);
          parts[i] = space.field_part(parts[i], atom.field);
          inputs.push_back({atom.variable, &parts[i], atom.directions});
        }
      OwnedVector values;
      evaluate_at_points(points, integrand, before, inputs, values);
      return values;
    };

    // This formula only tells whether one vector will do. The values come from sample().
    const Expression x = Expression::variable(variables::x), t = Expression::variable(variables::t);
    const Expression shape =
      (varies ? 1. / (1. + (x - t) * (x - t)) : x).with_origin(integrand.origin());
    // A history that is zero but for round-off, as the gradient of a constant, is not followed.
    double size = 0.;
    for (int i = 0; i < 4 && need.reach() > 0.; ++i)
      size = std::max(size, layout.norm(sample(shape, -std::ldexp(0.7 * need.reach(), -2 * i))));
    const bool may_be_noise = std::any_of(atoms.begin(), atoms.end(), [&](const std::size_t a) {
      return !model.atoms[a].directions.empty() &&
             !model.fields[model.atoms[a].field].history.value_or(x).depends_on_position();
    });
    return std::make_shared<Prehistory>(shape, space.radius(), need, sample, layout,
                                        history_tolerance(settings),
                                        size * (may_be_noise ? 10. : 1e-13));
  }

  void
  PointPast::begin(const Instant &end, const unsigned int degree, const Readings::Rates rates)
  {
    trial = &levels.append(end.time, degree);
    Combination sum;
    if (rates == Readings::Rates::read || reading.kind != Reading::Kind::rate)
      sum = term->value(end);
    trial_weight = sum.weight_of(*trial);
    sum.substitute(*trial, {});
    known.resize(trial->size());
    sum.evaluate(known);
  }

  void
  PointPast::evaluate(const double time, Inputs &inputs)
  {
    assert(trial != nullptr && "a step has begun");
    evaluate_at_points(points, integrand, time, inputs, *trial);
    value = known;
    add(value, trial_weight, *trial);
    inputs.push_back({variable, &value, {}, true});
  }

  std::vector<double>
  PointPast::errors_from_time(const double time, const Inputs &inputs, const unsigned int degree)
  {
    std::vector<double> errors(degree + 1, 0.);
    if (!integrand.depends_on(variables::t))
      return errors;
    std::vector<OwnedVector> held(degree + 2);
    for (unsigned int back = 0; back < held.size(); ++back)
      {
        // The oldest level may be a breakpoint, so each is read a little towards the trial.
        const double then = levels.level(back).time;
        evaluate_at_points(points, integrand,
                           back == 0 ? time : then + 1e-12 * (time - then) + 1e-14 * then, inputs,
                           held[back]);
      }
    peak = std::max(peak, layout.norm(held[0]));
    for (unsigned int j = 0; j <= degree && peak > 0.; ++j)
      {
        const Combination weights = levels.extrapolate(levels.level(0).time, 1, j + 1);
        Combination difference(held[0]);
        for (unsigned int back = 1; back <= j + 1; ++back)
          difference.add(-weights.weight_of(levels.level(back).values), held[back]);
        errors[j] = layout.norms({difference}).front() / peak;
      }
    return errors;
  }

  void
  PointPast::accept()
  {
    trial = nullptr;
    term->accept();
    levels.forget_before(term->oldest_needed(levels.level(0).time));
  }

  void
  PointPast::reject()
  {
    last_trial = *trial;
    trial = nullptr;
    levels.remove_newest();
  }

  void
  PointPast::restart(const double time, const Readings::Rates rates)
  {
    // A Caputo derivative that is differentiated again is continuous, and starts at 0.
    if (reads_rates && reading.kind == Reading::Kind::rate &&
        (time > 0. || rates == Readings::Rates::read))
      last_trial = levels.level(0).values;
    levels.append(time, 0) = last_trial;
  }

  std::size_t
  PointPast::stored_vectors() const
  {
    return levels.stored_vectors() + term->stored_vectors();
  }

  void
  PointPast::serialize(Archive &archive)
  {
    archive(levels, *term, peak);
  }
} // namespace hereditas
