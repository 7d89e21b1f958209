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
  give_up(const Integrator &integrator, const std::string &reason)
  {
    throw RunError("the run cannot go on beyond t = " + rounded_text(integrator.time(), 8) +
                   ", however short the step: " + reason +
                   (integrator.is_soaring() ?
                      ". The solution blows up there: its size has reached " +
                        rounded_text(integrator.solution_norm(), 3) :
                      ""));
  }
} // namespace hereditas
