#include <hereditas/expression/switches.h>
#include <hereditas/time/breakpoints.h>
#include <hereditas/time/resolution.h>

#include <queue>

namespace hereditas
{
  namespace
  {
    /** Appends the switches of a @p signal between two times. Returns how far they are complete. */
    double
    add_switches(const Signal &signal,
                 const double from,
                 const double to,
                 std::vector<Breakpoint> &seeds)
    {
      const std::vector<Switch> switches = find_switches(signal.formula, variables::t, from, to);
      for (const Switch &change : switches)
        seeds.push_back({change.position, signal.smoothness + (change.may_jump ? 0. : 1.)});
      return switches.size() < max_switches ? to : switches.back().position;
    }

    /** The switches after @p from, and how far they are complete. */
    std::pair<std::vector<Breakpoint>, double>
    find_seeds(const TimeData &data, const double from)
    {
      std::vector<Breakpoint> seeds;
      if (from == 0.)
        seeds.push_back({0., data.initial_smoothness});
      double complete_to = data.end_time;
      for (const Signal &signal : data.signals)
        if (signal.times.lower >= 0.)
          complete_to = add_switches(signal, from, complete_to, seeds);
        else // Any switch of the history may echo at once.
          for (double time = signal.times.lower; from == 0. && time < 0.;)
            time = add_switches(signal, time, 0., seeds);
      const auto is_later = [&](const Breakpoint &seed) { return seed.time > complete_to; };
      seeds.erase(std::remove_if(seeds.begin(), seeds.end(), is_later), seeds.end());
      return {seeds, complete_to};
    }
  } // namespace

  double
  add_breakpoints(const TimeData &data,
                  const double from,
                  const double smoothest,
                  std::vector<Breakpoint> &breakpoints)
  {
    const double end_time = data.end_time;
    const std::vector<Echo> &echoes = data.echoes;
    const auto [seeds, complete_to] = find_seeds(data, from);

    // Many lags have a vast number of sums. The roughest come first; error control has the rest.
    const std::size_t budget = 200 + seeds.size() * (6 + echoes.size());
    const auto smoother = [](const Breakpoint &a, const Breakpoint &b) {
      return std::tie(a.smoothness, a.time) > std::tie(b.smoothness, b.time);
    };
    std::priority_queue queue(smoother, seeds);
    std::map<double, double> found;
    while (!queue.empty() && queue.top().smoothness <= smoothest && found.size() < budget)
      {
        const Breakpoint point = queue.top();
        queue.pop();
        const auto next = found.lower_bound(point.time);
        if ((next != found.end() && resolution::same_time(next->first, point.time)) ||
            (next != found.begin() && resolution::same_time(std::prev(next)->first, point.time)))
          continue;
        found.emplace(point.time, point.smoothness);
        for (const Echo &echo : echoes)
          for (const double time : echo.lag.arrivals(point.time))
            if (time > std::max(point.time, 0.) && time < end_time)
              queue.push({time, point.smoothness + echo.gain});
      }

    for (const Breakpoint &known : breakpoints)
      {
        double &smoothness = found.emplace(known.time, known.smoothness).first->second;
        smoothness = std::min(smoothness, known.smoothness);
      }

    // Two that leave no room for a step between them count as one.
    breakpoints.clear();
    for (const auto &[time, smoothness] : found)
      if (const double gap = 4. * resolution::shortest_step(time, end_time);
          !breakpoints.empty() && time - breakpoints.back().time < gap)
        breakpoints.back().smoothness = std::min(breakpoints.back().smoothness, smoothness);
      else if (time > 1e-15 * end_time && end_time - time > gap)
        breakpoints.push_back({time, smoothness});
    return complete_to;
  }
} // namespace hereditas
