#include <hereditas/time/motion_tolerance.h>

namespace hereditas
{
  namespace
  {
    /** A change below this share of the solution is not told from round-off. */
    constexpr double least_error = 1e-13;

    /** Finding the time scale costs about as much as a step, and it changes slowly. */
    constexpr unsigned int uses = 50;
  } // namespace

  MotionTolerance::MotionTolerance(const TimeSettings &settings,
                                   Integrator &integrator,
                                   const std::size_t field,
                                   const Feedback &feedback)
    : integrator(integrator)
    , field(field)
    , feedback(feedback)
    , derivative_order(FieldView(integrator.space.model, field).order)
    // A step changes a lively solution by 1% or more, and then this asks for nothing new.
    , share(std::clamp(100. * settings.relative_tolerance, 1e-8, 3e-3))
  {
  }

  void
  MotionTolerance::see_trial(const double change, const double ordinary)
  {
    allowed = std::max(share * change, least_error * integrator.solution_norm(field));
    uses_left -= uses_left > 0 ? 1 : 0;
    if (allowed >= ordinary)
      {
        allowed = INFINITY;
        return;
      }
    const double end = integrator.past().level(0).time, step = end - integrator.time();
    if (uses_left == 0 || step > longest_trusted)
      {
        time_scale = feedback.time_scale(end, integrator.inputs());
        uses_left = uses;
        longest_trusted = 3. * step;
      }
    // What counts is the amplitude of the motion: the change within the time scale.
    const double shortness = std::pow(time_scale / step, derivative_order);
    allowed =
      std::isfinite(shortness) ? std::max(allowed, share * change * shortness / 3.) : INFINITY;
  }

  void
  MotionTolerance::restart()
  {
    allowed = INFINITY;
    uses_left = 0;
  }

  void
  MotionTolerance::serialize(Archive &archive)
  {
    archive(allowed, time_scale, uses_left, longest_trusted);
  }
} // namespace hereditas
