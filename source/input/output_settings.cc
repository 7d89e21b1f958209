#include <hereditas/base/format.h>
#include <hereditas/input/samples.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "input_limits.h"
#include "settings.h"

namespace hereditas::input
{
  namespace
  {
    /** Times that differ by less than this fraction are one time. */
    constexpr double round_off = 1e-13;

    /** The short decimal that @p value misses by round-off, as 0.3 for 3*0.1, or else itself. */
    double
    tidied(const double value)
    {
      const double decimal = rounded_value(value, 12);
      const bool is_close =
        std::abs(decimal - value) <= 2. * std::numeric_limits<double>::epsilon() * value;
      return is_close ? decimal : value;
    }

    void
    limit_frames(const double n_frames, const Entry &entry)
    {
      if (n_frames > limits::frames * (1. + round_off))
        entry.fail("this gives " + rounded_text(std::ceil(n_frames)) +
                   " output times; the limit is " + std::to_string(limits::frames));
    }

    std::vector<double>
    even_times(Entry &entry, const ValueParser &parser, const double end_time)
    {
      constexpr double default_frames = 50.;
      const std::optional<double> interval = parser.optional_positive_number(entry);
      const double n_frames = interval ? end_time / *interval : default_frames;
      limit_frames(n_frames, entry);

      std::vector<double> times;
      for (unsigned int k = 1; k < n_frames; ++k)
        times.push_back(tidied(k * interval.value_or(end_time / default_frames)));
      return times;
    }

    std::vector<double>
    listed_times(Entry &entry, const ValueParser &parser, Problem &problem)
    {
      std::vector<double> times = parser.numbers(entry);
      limit_frames(times.size(), entry);
      std::sort(times.begin(), times.end());
      if (times.front() < 0.)
        entry.fail("the time " + exact_text(times.front()) + " lies before the start at t = 0");

      const double end_time = problem.time.end_time;
      const auto late = std::upper_bound(times.begin(), times.end(), end_time * (1. + round_off));
      if (late != times.end())
        problem.notes.push_back(entry.origin() + ": " +
                                (late + 1 == times.end() ?
                                   "the time " + rounded_text(*late) + " is" :
                                   "the times from " + rounded_text(*late) + " on are") +
                                " past the end time " + rounded_text(end_time) + " and dropped.");
      return times;
    }

    /** The distinct @p sorted_times strictly between 0 and the end time, and then that. */
    std::vector<double>
    frames_until(const std::vector<double> &sorted_times, const double end_time)
    {
      std::vector<double> frames;
      for (const double time : sorted_times)
        if (time > (frames.empty() ? 0. : frames.back() * (1. + round_off)) &&
            time < end_time * (1. - round_off))
          frames.push_back(time);
      frames.push_back(end_time);
      return frames;
    }

    /** Moves a probe that misses the box by a rounded digit onto its side. */
    Point
    probe_in_box(Point probe, const Entry &entry, const Problem &problem)
    {
      for (unsigned int d = 0; d < problem.dimension; ++d)
        {
          const double lower = problem.mesh.lower_corner[d], upper = problem.mesh.upper_corner[d];
          const double inside = std::clamp(probe[d], lower, upper);
          if (std::abs(inside - probe[d]) > 1e-9 * (upper - lower))
            entry.fail("the probe at " + position_text(probe, problem.dimension) +
                       " lies outside the box, in which " + "xyz"[d] + " runs from " +
                       exact_text(lower) + " to " + exact_text(upper));
          probe[d] = inside;
        }
      return probe;
    }
  } // namespace

  OutputSettings
  read_output(Section &section, const ValueParser &parser, Problem &problem)
  {
    OutputSettings output;
    output.directory = section["Directory"].text();
    if (output.directory.empty())
      output.directory = "output" / problem.file.stem();

    Entry &times = section["Times"], &interval = section["Interval"];
    if (!times.text().empty() && !interval.text().empty())
      interval.fail("give Times or Interval, not both; Times is set at " + times.location +
                    ", and an empty value clears either");
    const double end_time = problem.time.end_time;
    output.times = frames_until(times.text().empty() ? even_times(interval, parser, end_time) :
                                                       listed_times(times, parser, problem),
                                end_time);

    Entry &probes = section["Probes"];
    output.probes = parser.points(probes);
    if (output.probes.size() > limits::probes)
      probes.fail("there is a limit of " + std::to_string(limits::probes) + " probes");
    if (problem.mesh.file.empty())
      for (Point &probe : output.probes)
        probe = probe_in_box(probe, probes, problem);

    output.write_vtu = choice<bool>(section["Format"]);
    return output;
  }
} // namespace hereditas::input
