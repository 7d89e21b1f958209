#pragma once

#include <hereditas/expression/bursts.h>
#include <hereditas/time/signals.h>

#include <map>

namespace hereditas
{
  /**
   * Keeps the steps from passing over the bursts of the data, and their echoes. Error control sees
   * the data only at the ends of a step. What this answers depends only on its arguments, so it has
   * no state to save; but the times must not decrease from call to call.
   */
  class DataWatch
  {
  public:
    DataWatch(const TimeData &data, const Space &space, double relative_tolerance);

    /** The latest end of a step from @p now, at most @p limit, that shows all bursts on its way. */
    double
    latest_end(double now, double limit);

    /** A warning if the step from @p from to @p to has passed over a pulse. Given only once. */
    std::optional<std::string>
    check_step(double from, double to);

    /** Whether it has nothing more to say. */
    bool
    is_done() const
    {
      return queue.empty() && ahead.empty();
    }

  private:
    struct Source
    {
      Signal signal;
      Region region;
      BurstSearch search;
    };

    struct Event
    {
      double length;

      /** The source that has this burst, and how many lags it has passed through since. */
      std::optional<std::size_t> source;
      unsigned int generation;
    };

    void
    add_source(const Signal &signal, const Region &region, double negligible);
    void
    ask(std::size_t source);

    /** Moves the earliest event to those ahead, if it comes before @p time. */
    bool
    look_ahead(double time);

    bool
    is_unseen(const Source &source, double from, double time, double to) const;

    const Space &space;
    const double end_time;
    std::vector<Lag> lags;
    unsigned int n_generations = 0;
    std::vector<Source> sources;

    /** By their times: the next burst of each source, and the echoes of earlier ones. */
    std::multimap<double, Event> queue;

    /** Those that have been taken from the queue, and that the steps have not passed. */
    std::deque<std::pair<double, Event>> ahead;

    Space::Samples samples;
  };
} // namespace hereditas
