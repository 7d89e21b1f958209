#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>
#include <hereditas/expression/domain.h>
#include <hereditas/expression/separation.h>
#include <hereditas/expression/switches.h>
#include <hereditas/time/source_bands.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    /** A source with more features than this is periodic, and its first ones set the step. */
    constexpr std::size_t most_features = 200;

    /** A step that is not this many times wider than a band has an end in its reach. */
    constexpr double narrow = 4.;

    /** A band counts if the source there leaves the span of both ends by this share. */
    constexpr double noticeable = 1e-3;

    /** A cubic has no narrow band, and most sources are no more than that. */
    bool
    is_cubic_at_most(Expression formula, const Variable variable)
    try
      {
        // Derivatives of other formulas grow fast, and are not worth following.
        constexpr std::size_t longest = 2000;
        for (int order = 0; order < 4 && formula.is_smooth() && formula.text().size() < longest;
             ++order)
          formula = formula.derivative(variable);
        return formula.is_zero();
      }
    catch (const InputError &)
      {
        return false;
      }

    /**
     * Bounds are too loose to show the dip of a quotient such as u^4/(1 + u^4). So this samples the
     * @p profile, a formula in t, for extremes, and adds them and 0 with their widths at half
     * height.
     */
    void
    add_dips(const Expression &profile,
             const Interval range,
             std::vector<double> &places,
             std::vector<double> &widths)
    {
      const auto values_at = [&](const std::vector<double> &points) {
        std::vector<double> values(points.size());
        profile.evaluate(Arguments().set_array(variables::t, points.data()), points.size(),
                         values.data());
        return values;
      };
      constexpr int n_samples = 2048, n_halvings = 60;
      std::vector<double> points(n_samples), centres{0.};
      for (int i = 0; i < n_samples; ++i)
        points[i] = range.lower + range.width() * (i + 0.5) / n_samples;
      const std::vector<double> samples = values_at(points);
      for (int i = 1; i + 1 < n_samples && centres.size() < most_features; ++i)
        if (const double rise = samples[i] - samples[i - 1], fall = samples[i] - samples[i + 1];
            rise * fall > 0. && std::abs(rise + fall) > 1e-12 * std::abs(samples[i]))
          centres.push_back(points[i]);

      for (const double centre : centres)
        {
          points.assign(1, centre);
          for (int k = 1; k <= n_halvings; ++k)
            points.insert(points.end(), {centre - std::ldexp(range.width(), -k),
                                         centre + std::ldexp(range.width(), -k)});
          const std::vector<double> values = values_at(points);
          const auto depth = [&](const int k) {
            return std::min(std::abs(values[2 * k - 1] - values[0]),
                            std::abs(values[2 * k] - values[0]));
          };
          int k = 1;
          while (k < n_halvings && depth(k + 1) > 0.5 * depth(1))
            ++k;
          if (depth(1) > 0. && k < n_halvings)
            {
              places.push_back(centre);
              widths.push_back(std::ldexp(range.width(), -k));
            }
        }
    }

    Interval
    range_of(const OwnedVector &values)
    {
      Interval range{INFINITY, -INFINITY};
      for (const double value : values)
        range = {std::min(range.lower, value), std::max(range.upper, value)};
      return {mpi::min(range.lower), mpi::max(range.upper)};
    }
  } // namespace

  SourceBands::SourceBands(const Space &space)
    : space(space)
  {
    const Model &model = space.model;
    for (const FieldModel &field : model.fields)
      {
        const Expression source =
          with_clipped_roots(separate(field.nonlinear.value, space.radius()).remainder);
        for (const Atom &atom : model.atoms)
          if (source.depends_on(atom.variable) && atom.directions.empty() &&
              model.readings[atom.reading].kind != Reading::Kind::rate &&
              !is_cubic_at_most(source, atom.variable) && !Bounds(source).has_opaque_part())
            watches.push_back({source, atom.variable});
      }
    if (watches.empty())
      return;
    const Space::Samples samples = space.sample_cells(1);
    for (unsigned int d = 0; d < 3; ++d)
      place.set(variables::x + d, samples.points[0][d]);
    place.set(variables::material, samples.materials[0]);
  }

  void
  SourceBands::search(Watch &watch, const Interval wanted, const Arguments &others) const
  {
    // With room to either side, a range that keeps growing is searched again only seldom.
    const double room = 2. * std::max(wanted.width(), 0.1 * wanted.magnitude());
    watch.searched = {wanted.lower - room, wanted.upper + room};
    Expression profile = watch.source;
    for (Variable variable = 0; variable < space.model.n_variables; ++variable)
      if (variable != watch.variable && profile.depends_on(variable))
        profile = profile.substitute(variable, others.value(variable));
    profile = profile.substitute(watch.variable, Expression::variable(variables::t));

    watch.places.clear();
    watch.widths.clear();
    for (const Burst &burst : find_bursts(profile, {}, watch.searched, most_features))
      for (const double offset : {-1., 0., 1.})
        {
          watch.places.push_back(burst.time + offset * burst.length);
          watch.widths.push_back(burst.length);
        }
    add_dips(profile, watch.searched, watch.places, watch.widths);
    const std::vector<Switch> switches =
      find_switches(profile, variables::t, watch.searched.lower, watch.searched.upper);
    for (std::size_t i = 1; i < std::min(switches.size(), most_features); ++i)
      {
        // Both ends of a step may lie outside a band between two switches, however wide that is.
        watch.places.push_back((switches[i - 1].position + switches[i].position) / 2.);
        watch.widths.push_back((switches[i].position - switches[i - 1].position) / narrow);
      }
  }

  bool
  SourceBands::hides_band(const Watch &watch, const Interval swept, Arguments others)
  {
    std::vector<double> points{swept.lower, swept.upper};
    for (std::size_t i = 0; i < watch.places.size(); ++i)
      if (swept.lower < watch.places[i] && watch.places[i] < swept.upper &&
          narrow * watch.widths[i] < swept.width())
        points.push_back(watch.places[i]);
    if (points.size() == 2)
      return false;
    std::vector<double> values(points.size());
    watch.source.evaluate(others.set_array(watch.variable, points.data()), points.size(),
                          values.data());
    const auto [lowest, highest] = std::minmax(values[0], values[1]);
    const double margin = noticeable * std::max(-lowest, highest);
    return std::any_of(values.begin() + 2, values.end(),
                       [low = lowest - margin, high = highest + margin](const double value) {
                         return value < low || value > high;
                       });
  }

  bool
  SourceBands::is_skipped(const double time, const Inputs &inputs)
  {
    if (watches.empty())
      return false;
    Arguments others = place;
    others.set(variables::t, time);
    std::map<Variable, Interval> ranges;
    for (const Input &input : inputs)
      if (input.directions.empty())
        {
          const Interval range = ranges[input.variable] = range_of(*input.values);
          others.set(input.variable, range.middle());
        }

    bool skipped = false;
    for (Watch &watch : watches)
      {
        const Interval before = watch.accepted, now = watch.trial = ranges.at(watch.variable);
        if (!before.is_defined())
          continue;
        const Interval both{std::min(before.lower, now.lower), std::max(before.upper, now.upper)};
        if (both.width() > before.width() &&
            (both.lower < watch.searched.lower || both.upper > watch.searched.upper))
          search(watch, both, others);
        skipped = skipped || hides_band(watch, {now.lower, before.lower}, others) ||
                  hides_band(watch, {before.upper, now.upper}, others);
      }
    return skipped;
  }

  void
  SourceBands::accept()
  {
    for (Watch &watch : watches)
      watch.accepted = watch.trial;
  }

  void
  SourceBands::serialize(Archive &archive)
  {
    for (Watch &watch : watches)
      {
        archive(watch.accepted.lower, watch.accepted.upper, watch.searched.lower,
                watch.searched.upper, watch.places, watch.widths);
        watch.trial = watch.accepted;
      }
  }
} // namespace hereditas
