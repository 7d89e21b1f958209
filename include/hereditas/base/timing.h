#pragma once

#include <string>
#include <utility>
#include <vector>

namespace hereditas
{
  enum class Activity
  {
    setup,
    assembly,
    solver_setup,
    linear_solves,
    residuals,
    history,
    step_control,
    output
  };

  /** Books the wall time of its lifetime to an activity, less that of the stopwatches within. Time
   * outside all counts as set-up. */
  class Stopwatch
  {
  public:
    explicit Stopwatch(Activity activity);
    ~Stopwatch();

    Stopwatch(const Stopwatch &) = delete;
    Stopwatch &
    operator=(const Stopwatch &) = delete;

    /** The name and the seconds of each activity since the program started. */
    static std::vector<std::pair<std::string, double>>
    totals();

  private:
    Activity interrupted;
  };
} // namespace hereditas
