#include <hereditas/base/timing.h>

#include <array>
#include <chrono>

namespace hereditas
{
  namespace
  {
    constexpr std::array names = {"set-up",    "assembly", "solver set-up", "linear solves",
                                  "residuals", "history",  "step control",  "output"};

    using Clock = std::chrono::steady_clock;

    std::array<double, names.size()> seconds{};
    Activity current = Activity::setup;
    Clock::time_point since = Clock::now();

    void
    switch_to(const Activity activity)
    {
      const Clock::time_point now = Clock::now();
      seconds[static_cast<std::size_t>(current)] +=
        std::chrono::duration<double>(now - since).count();
      since = now;
      current = activity;
    }
  } // namespace

  Stopwatch::Stopwatch(const Activity activity)
    : interrupted(current)
  {
    switch_to(activity);
  }

  Stopwatch::~Stopwatch()
  {
    switch_to(interrupted);
  }

  std::vector<std::pair<std::string, double>>
  Stopwatch::totals()
  {
    switch_to(current);
    std::vector<std::pair<std::string, double>> result;
    for (std::size_t i = 0; i < names.size(); ++i)
      result.emplace_back(names[i], seconds[i]);
    return result;
  }
} // namespace hereditas
