#include "endless_windows.h"

#include <hereditas/base/format.h>

#include <cmath>
#include <numeric>

namespace hereditas::model
{
  namespace
  {
    /** The ages grow by 4% a step, from 1e-12 to 1e30 times the end time. */
    constexpr int steps_per_doubling = 16, first_doubling = -40, last_doubling = 100;

    double
    age_at(const std::size_t step, const double end_time)
    {
      return end_time * std::exp2(first_doubling + static_cast<double>(step) / steps_per_doubling);
    }

    /** The largest absolute value in the domain. It is NaN if there is no value anywhere. */
    double
    size_at(Domain &domain, const Expression &formula, const double time)
    {
      double size = NAN;
      for (const double value : domain.values(formula, {time}))
        size = std::fmax(size, std::abs(value));
      return size;
    }

    /** The integral of |kernel| times the size of the past over each step, as far as that is
     * finite. */
    std::vector<double>
    contributions(AtomTable &table,
                  const Expression &kernel,
                  const Expression &history,
                  const double now)
    {
      const double end_time = table.problem.time.end_time;
      const double start_size = size_at(table.domain, history, 0.);
      const Bounds bounds(kernel);
      std::vector<double> result;
      for (std::size_t step = 0; step < steps_per_doubling * (last_doubling - first_doubling);
           ++step)
        {
          const Interval ages{age_at(step, end_time), age_at(step + 1, end_time)};
          // Bounds miss no narrow peak, but some functions have none.
          double weight = bounds.over(variables::age, ages).magnitude();
          if (!std::isfinite(weight))
            kernel.evaluate(Arguments().set(variables::age, ages.middle()), 1, &weight);
          // The run is taken to be as large as its start.
          const double size = weight == 0. ? 0. :
                              ages.lower > now ?
                                             size_at(table.domain, history, now - ages.middle()) :
                              start_size > 0. ? start_size :
                                                1.;
          if (!std::isfinite(weight * size))
            break;
          result.push_back(std::abs(weight) * size * ages.width());
        }
      return result;
    }

    double
    window_for(AtomTable &table, const Expression &kernel, const Expression &history)
    {
      const TimeSettings &time = table.problem.time;
      const double negligible = time.step ? 1e-12 : 1e-3 * time.relative_tolerance;
      double window = 0.;
      for (const double now : {0., time.end_time / 2., time.end_time})
        {
          const std::vector<double> parts =
            contributions(table, kernel.substitute(variables::t, now), history, now);
          const double total = std::accumulate(parts.begin(), parts.end(), 0.);
          std::size_t end = parts.size();
          for (double tail = 0.; end > 0 && (tail += parts[end - 1]) <= negligible * total;)
            --end;
          // Only a tail that stays small over a doubling of the age is taken to have ended.
          if (!std::isfinite(total) || end + steps_per_doubling > parts.size())
            throw Mistake("the integral over an infinite window does not converge, or too slowly: "
                          "the kernel times the history "
                          "must be defined at all ages, and fall off clearly faster than 1/age; or "
                          "give a finite window");
          if (end > 0)
            window = std::max(window, age_at(end, time.end_time));
        }
      // The margin is for the rounding, which makes the window fit for a log.
      return window > 0. ? rounded_value(1.05 * window, 2) : time.end_time;
    }
  } // namespace

  void
  end_endless_windows(AtomTable &table,
                      const std::vector<const Quantity *> &used,
                      ExactValues &exact)
  {
    for (const Quantity *quantity : used)
      if (const Reading reading = quantity->reading; reading.window_is_endless)
        quantity->place.blame([&] {
          const double window = window_for(table, reading.kernel, exact.operand_before(*quantity));
          const double so_far = reading.window.value_or(INFINITY);
          table.set_endless_window(reading,
                                   std::isfinite(so_far) ? std::max(so_far, window) : window);
        });
  }
} // namespace hereditas::model
