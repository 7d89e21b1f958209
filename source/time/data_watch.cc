#include <hereditas/base/format.h>
#include <hereditas/base/mpi.h>
#include <hereditas/time/breakpoints.h>
#include <hereditas/time/data_watch.h>
#include <hereditas/time/resolution.h>

#include <cmath>
#include <set>

namespace hereditas
{
  namespace
  {
    /** The box around the faces of a @p boundary, or without one around the domain. Collective. */
    Region
    region_of(const Space &space, const Space::Boundary *boundary)
    {
      const Grid &grid = space.grid;
      const auto corners = [&](const std::optional<unsigned int> face) {
        ReferencePoints points{space.element->vertices(), {}};
        if (!face)
          return points;
        const ReferencePoints centre = space.element->quadrature(1, face);
        const auto is_off_the_face = [&](const Point &vertex) {
          return dot(vertex, centre.normal) < dot(centre.points[0], centre.normal) - 0.5;
        };
        points.points.erase(
          std::remove_if(points.points.begin(), points.points.end(), is_off_the_face),
          points.points.end());
        return points;
      };
      const CellLoop loop = boundary != nullptr ?
                              CellLoop(*space.discretization, corners, boundary->faces) :
                              CellLoop(*space.discretization, corners);
      Region region;
      std::fill_n(region.sides.begin(), grid.dimension, Interval{INFINITY, -INFINITY});
      loop.run(0, [&](CellBatch &batch) {
        for (unsigned int d = 0; d < grid.dimension; ++d)
          for (const double x : batch.coordinates(d))
            region.sides[d] = {std::min(region.sides[d].lower, x),
                               std::max(region.sides[d].upper, x)};
      });
      for (unsigned int d = 0; d < grid.dimension; ++d)
        region.sides[d] = {mpi::min(region.sides[d].lower), mpi::max(region.sides[d].upper)};
      // About the cells; but every rank searches them all, so no more than 2^15.
      const double halvings = std::log2(mpi::sum(static_cast<double>(grid.n_cells())));
      region.halvings =
        static_cast<unsigned int>(std::clamp(halvings, 4. * grid.dimension, 15.) / grid.dimension);
      return region;
    }

    /** Collective. */
    std::set<int>
    materials_of(const Grid &grid)
    {
      if (grid.is_box)
        return {0};
      const std::set<int> here(grid.materials.begin(), grid.materials.end());
      const std::vector<int> all = mpi::concatenate(std::vector<int>(here.begin(), here.end()));
      return {all.begin(), all.end()};
    }
  } // namespace

  DataWatch::DataWatch(const TimeData &data, const Space &space, const double relative_tolerance)
    : space(space)
    , end_time(data.end_time)
  {
    for (const Echo &echo : data.echoes)
      lags.push_back(echo.lag);
    // Each passage smooths a burst. With several lags their sums soon lie densely anyway.
    constexpr double most_echoes = 30.;
    n_generations = 1;
    while (n_generations < 5 && std::pow(lags.size(), n_generations + 1) <= most_echoes)
      ++n_generations;

    for (const Signal &signal : data.signals)
      {
        const Region region = region_of(space, signal.boundary);
        const double negligible = std::min(relative_tolerance, 1e-4);
        if (Bounds(signal.shape).has_opaque_part())
          {
            // A callback has no bounds, and can only be sampled.
            const auto [from, to] = signal.times;
            for (const double time : find_pulses(signal.shape, space.sample_cells(8), from, to))
              queue.emplace(time, Event{(to - from) / n_pulse_samples, std::nullopt, 0});
            add_source(signal, region, negligible);
          }
        else if (signal.shape.depends_on(variables::material))
          for (const int material : materials_of(space.grid))
            {
              Signal part = signal;
              part.shape = signal.shape.substitute(variables::material, material);
              add_source(part, region, negligible);
            }
        else
          add_source(signal, region, negligible);
      }
  }

  void
  DataWatch::add_source(const Signal &signal, const Region &region, const double negligible)
  {
    sources.push_back({signal, region, {signal.shape, region, signal.times, negligible}});
    ask(sources.size() - 1);
  }

  void
  DataWatch::ask(const std::size_t source)
  {
    if (const std::optional<Burst> burst = sources[source].search.next())
      queue.emplace(burst->time, Event{burst->length, source, 0});
  }

  bool
  DataWatch::look_ahead(const double time)
  {
    if (queue.empty() || queue.begin()->first >= time)
      return false;
    const auto [when, event] = ahead.emplace_back(*queue.begin());
    queue.erase(queue.begin());
    if (event.source && event.generation == 0)
      ask(*event.source);
    if (event.generation < n_generations)
      for (const Lag &lag : lags)
        for (const double arrival : lag.arrivals(when))
          // An echo within the burst itself adds nothing.
          if (arrival > std::max(when + event.length, 0.) && arrival < end_time)
            queue.emplace(arrival, Event{event.length, event.source, event.generation + 1});
    return true;
  }

  double
  DataWatch::latest_end(const double now, const double limit)
  {
    const double room = 8. * resolution::shortest_step(now, end_time);
    while (!ahead.empty() ? ahead.front().first <= now + room : look_ahead(limit))
      if (ahead.front().first <= now + room)
        ahead.pop_front();

    double end = limit;
    for (std::size_t i = 0; i < ahead.size() || look_ahead(end); ++i)
      {
        const auto &[time, event] = ahead[i];
        const double latest = std::max(time, now + event.length);
        // Rather than leave a sliver before the limit, the step goes on to it.
        if (latest + std::max(0.1 * event.length, 8. * resolution::shortest_step(limit, end_time)) <
            limit)
          end = std::min(end, latest);
      }
    return end;
  }

  std::optional<std::string>
  DataWatch::check_step(const double from, const double to)
  {
    // A step with more bursts than this, of which none shows, has noise that does not matter.
    constexpr unsigned int most_bursts = 1000;

    std::optional<std::string> warning;
    unsigned int n_bursts = 0;
    for (; !warning && n_bursts < most_bursts && look_ahead(to); ahead.clear())
      if (const auto &[time, event] = ahead.back();
          time > from && event.source && event.generation == 0 && event.length < to - from)
        {
          ++n_bursts;
          if (samples.points.empty())
            samples = space.sample_cells(2000);
          if (const Source &source = sources[*event.source]; is_unseen(source, from, time, to))
            warning = source.signal.formula.origin() +
                      ": has a pulse near t = " + rounded_text(time, 4) +
                      " that falls between two steps; set Time/Step to " + "auto, or well below " +
                      rounded_text(event.length, 1);
        }
    if (warning || n_bursts == most_bursts)
      queue.clear();
    return warning;
  }

  /** Whether the formula at @p time is far from what it is at both ends of the step. */
  bool
  DataWatch::is_unseen(const Source &source,
                       const double from,
                       const double time,
                       const double to) const
  {
    const Expression &formula = source.signal.shape;
    const std::size_t n = formula.depends_on_position() ? samples.points.size() : 1;
    std::array<std::vector<double>, 3> coordinates, values;
    Arguments arguments = probing_arguments(formula);
    for (unsigned int d = 0; d < 3; ++d)
      {
        const auto [lower, upper] = source.region.sides[d];
        for (std::size_t i = 0; i < n; ++i)
          coordinates[d].push_back(std::clamp(samples.points[i][d], lower, upper));
        arguments.set_array(variables::x + d, coordinates[d].data());
      }
    const std::array<double, 3> times{from + resolution::inset(to), time,
                                      to - resolution::inset(to)};
    for (unsigned int k = 0; k < 3; ++k)
      {
        values[k].resize(n);
        formula.evaluate(arguments.set(variables::t, times[k]), n, values[k].data());
      }

    double missed = 0., seen = 0., size = 0.;
    for (std::size_t i = 0; i < n; ++i)
      {
        const auto [low, high] = std::minmax(values[0][i], values[2][i]);
        missed = std::max({missed, low - values[1][i], values[1][i] - high});
        seen = std::max(seen, high - low);
        size = std::max({size, -low, high});
      }
    // A smooth crest also rises above the ends of a step, but by less than the ends are large.
    return missed > 2. * seen && missed > 0.5 * size && std::isfinite(missed) &&
           missed > 1e-3 * space.range(formula, end_time).magnitude();
  }
} // namespace hereditas
