#include <hereditas/base/format.h>
#include <hereditas/stability/stability.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    using Verdict = Stability::Verdict;

    /** Starts a further line under the same heading. */
    constexpr const char *new_line = "\n                    ";

    std::string
    root_text(const Stability &stability)
    {
      const std::complex<double> root = stability.rightmost_root;
      std::string text = rounded_text(root.real(), 7);
      if (root.imag() > 0.)
        text += " +/- " + rounded_text(root.imag(), 7) + "i (period " +
                rounded_text(2. * M_PI / root.imag(), 4) + ")";
      if (stability.unsearched_width > 0.)
        text += new_line + ("the search was cut short: roots of higher frequency may have real "
                            "parts up to " +
                            rounded_text(root.real() + stability.unsearched_width, 7));
      if (stability.rounding_error > 0.)
        text += new_line + ("unreliable: convection is so strong that rounding errors move it by " +
                            rounded_text(stability.rounding_error, 2) + " or more");
      return text;
    }

    std::string
    verdict_text(const Stability &stability)
    {
      const double rate = stability.rightmost_root.real();
      const std::string time = rounded_text(std::log(2.) / std::abs(rate), 4);
      switch (stability.verdict)
        {
          case Verdict::stable:
            return "stable: the slowest disturbance halves in a time of " + time;
          case Verdict::unstable:
            return "unstable: the fastest disturbance doubles in a time of " + time;
          case Verdict::marginal:
            return "marginal: the root lies on the imaginary axis, to seven digits";
          default:
            return "undecided: the root is not known well enough; try a coarser mesh";
        }
    }

    std::string
    lag_text(const Stability &stability)
    {
      if (stability.stable_for_every_lag)
        return "stable for every lag";
      if (!stability.critical_lag)
        return "stability depends on the lag, or fails for all of them";
      if (*stability.critical_lag == 0.)
        return "stability fails even as the lag goes to 0";
      return "stability depends on the lag: it is first lost at the critical lag " +
             rounded_text(*stability.critical_lag, 7);
    }

    std::string
    step_text(const Stability &stability, const bool has_delays)
    {
      const double step = stability.forward_euler_step;
      if (stability.verdict == Verdict::unstable)
        return "no step is stable, since the problem itself is not";
      if (step == 0.)
        return "no step is stable, since nothing damps the convection";
      if (std::isinf(step))
        return "no mode limits the step";
      const std::string figure = step_limit_text(step);
      if (stability.stable_for_every_lag || !has_delays)
        return "the largest stable step is " + figure + (has_delays ? ", whatever the lag" : "");
      return "steps up to " + figure + " keep the fastest modes stable;" + new_line +
             "a slow mode that is close to losing stability may need shorter ones";
    }

    std::string
    method_text(const Stability &stability)
    {
      switch (stability.method)
        {
          case Stability::Method::all_modes:
            return "one scalar equation for each mode";
          case Stability::Method::extreme_modes:
            return "scalar equations for the two ends of the spectrum, from Lanczos' method";
          default:
            return "Newton's method on the coupled matrices, from the roots of their modes";
        }
    }
  } // namespace

  std::string
  stability_report(const Problem &problem)
  {
    const Stability stability = analyze_stability(problem);
    const bool has_delays = !problem.equation.delays.empty();
    return "Stability with " + name(problem.element.family) + " of degree " +
           std::to_string(problem.element.degree) +
           " (free unknowns: " + std::to_string(stability.n_unknowns) + ")" +
           "\n  Rightmost root:   " + root_text(stability) +
           "\n  Verdict:          " + verdict_text(stability) +
           (has_delays ? "\n  Other lags:       " + lag_text(stability) : "") +
           "\n  Forward Euler:    " + step_text(stability, has_delays) +
           "\n  Method:           " + method_text(stability) + "\n";
  }
} // namespace hereditas
