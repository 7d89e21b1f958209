#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/time/step_control.h>

namespace hereditas
{
  unsigned int
  highest_order(const TimeSettings &settings)
  {
    if (settings.scheme == Scheme::bdf)
      return settings.order.value_or(max_order);
    return settings.scheme == Scheme::crank_nicolson ? 2 : 1;
  }

  void
  Leaps::attempt(Integrator &integrator,
                 const double end,
                 const Accuracy &accuracy,
                 const std::string &failure)
  {
    // A cluster ends when the steps have grown a millionfold. A transition takes a few leaps.
    constexpr unsigned int most_in_cluster = 100;
    count = end - last_end > 1e6 * (end - integrator.time()) ? 1 : count + 1;
    last_end = end;
    if (count > most_in_cluster || integrator.attempt_leap(end, accuracy))
      give_up(integrator, failure);
  }

  void
  Leaps::serialize(Archive &archive)
  {
    archive(count, last_end);
  }

  void
  give_up(const Integrator &integrator, const std::string &reason)
  {
    // In a blow-up even the shortest step adds to the size. At a pole only the slope is infinite.
    const double growth = integrator.soaring_share();
    const std::string size = rounded_text(integrator.solution_norm(), 3);
    std::string remark;
    if (growth > 1e-5)
      remark = ". The solution blows up there: its size has reached " + size;
    // A solution that has just passed 0, where a formula gives NaN, only seems to soar.
    else if (growth > 0. && reason.find("NaN") == std::string::npos)
      remark = ". The solution has the size " + size +
               " there, but its slope grows without bound, as at a pole of the source";
    throw RunError("the run cannot go on beyond t = " + rounded_text(integrator.time(), 8) +
                   ", however short the step: " + reason + remark);
  }
} // namespace hereditas
