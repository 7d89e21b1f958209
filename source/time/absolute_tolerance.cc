#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/time/absolute_tolerance.h>
#include <hereditas/time/resolution.h>

namespace hereditas
{
  namespace
  {
    /** A decay is followed to about 1e-100 of the usual floor; norms underflow at 1e-154. */
    constexpr double most_growth = 230.;

    /**
     * The margin for growth is less below an expected size, since what the data adds there soon
     * outweighs any error. A rise from exactly 0 could not be followed without some floor.
     */
    constexpr double most_growth_ahead = 14.;

    /** Data that rises by more than `steep_rise` in each part of the run is the foot of a pulse. */
    constexpr std::size_t n_parts = 32;
    constexpr double steep_rise = 3.;
  } // namespace

  AbsoluteTolerance::AbsoluteTolerance(const TimeSettings &settings,
                                       Integrator &integrator,
                                       const std::size_t field,
                                       const Feedback &feedback)
    : settings(settings)
    , integrator(integrator)
    , field(field)
    , feedback(feedback)
    , share(automatic_share(settings))
    , is_emerging(integrator.solution_norm(field) == 0.)
  {
  }

  double
  AbsoluteTolerance::value(const double peak) const
  {
    if (!settings.absolute_tolerance_is_automatic() || settings.relative_tolerance == 0.)
      return plain_value(peak);
    const double growth = feedback.growth_from_zero(integrator.time());
    return share * std::max(peak * std::exp(-std::min(growth, most_growth)),
                            expected * std::exp(-std::min(growth, most_growth_ahead)));
  }

  double
  AbsoluteTolerance::plain_value(const double peak) const
  {
    return settings.absolute_tolerance_is_automatic() ? share * std::max(peak, expected) :
                                                        settings.absolute_tolerance;
  }

  void
  AbsoluteTolerance::see_trial(const double size)
  {
    // No step that follows the solution's own growth multiplies it by so much.
    if (integrator.solution_norm(field) > std::max(10. * size, expected))
      {
        expected = integrator.solution_norm(field);
        expected_by = integrator.past().level(0).time;
      }
  }

  void
  AbsoluteTolerance::accept(const double end,
                            const double size,
                            const double peak,
                            const double noise)
  {
    if (size >= expected || end >= expected_by)
      {
        expected = 0.;
        expected_by = INFINITY;
      }
    if (!settings.absolute_tolerance_is_automatic())
      return;
    if (expected == 0.)
      watch_regrowth(size, std::max(value(peak), noise));
    else
      lost_under = 0.;
    if (!is_emerging || size == 0.)
      return;
    const double rise = rise_ahead(end);
    is_emerging = rise > 1. || size >= peak;
    expected = rise > 1. ? std::max(expected, size * rise) : std::min(expected, 1e6 * size);
  }

  void
  AbsoluteTolerance::watch_regrowth(const double size, const double least_error)
  {
    // With less room to grow than this, what was lost cannot come to matter.
    constexpr double regrowth = 1e6;
    if (lost_under == 0. && size > 0. && size < least_error &&
        feedback.growth_from_zero(integrator.time()) > std::log(regrowth))
      lost_under = least_error;
    if (lost_under == 0. || size < regrowth * lost_under)
      return;
    const Model &model = integrator.space.model;
    if (!model.fields[field].rate_of)
      integrator.warn(
        (model.is_shorthand ? "the solution" : model.fields[field].name) + " had decayed below " +
        rounded_text(lost_under, 1) + ", where round-off hides it, and grows again at t = " +
        rounded_text(integrator.time(), 3) + "; what grows from that rest is not accurate");
    lost_under = 0.;
  }

  AbsoluteTolerance::DataSizes
  AbsoluteTolerance::data_sizes(const double time)
  {
    try
      {
        const OwnedVector fixed = integrator.system.fixed_values(time);
        return {integrator.space.unknowns().norms({integrator.system.load(time)}).front(),
                std::sqrt(dot(fixed, fixed))};
      }
    catch (const FormulaError &)
      {
        // The step that gets there will report it.
        return {};
      }
  }

  double
  AbsoluteTolerance::rise_ahead(const double time)
  {
    const double length = settings.end_time / n_parts;
    while (data_ahead.size() < n_parts)
      data_ahead.push_back(data_sizes(static_cast<double>(data_ahead.size() + 1) * length));
    const DataSizes now = data_sizes(time - resolution::inset(time));
    const std::size_t next = std::min(static_cast<std::size_t>(time / length), n_parts - 1);

    double rise = INFINITY;
    for (std::size_t kind = 0; kind < now.size(); ++kind)
      {
        data_so_far[kind] = std::max(data_so_far[kind], now[kind]);
        std::size_t top = next;
        while (top + 1 < n_parts && data_ahead[top + 1][kind] > steep_rise * data_ahead[top][kind])
          ++top;
        // Data that rises to the very end has no size of its own.
        if (data_so_far[kind] > 0.)
          rise =
            std::min(rise, data_ahead[top + 1 < n_parts ? top : next][kind] / data_so_far[kind]);
      }
    return std::isfinite(rise) ? rise : 1.;
  }

  void
  AbsoluteTolerance::serialize(Archive &archive)
  {
    archive(data_so_far[0], data_so_far[1], is_emerging, expected, expected_by, lost_under);
  }
} // namespace hereditas
