#include "kernel_singularity.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace hereditas
{
  namespace
  {
    const char *const not_integrable = "is not integrable";

    /** The p in @p far / @p near = @p stretch^p, or 0 if there is none. */
    double
    exponent_between(const double near, const double far, const double stretch)
    {
      const double exponent = std::log(far / near) / std::log(stretch);
      return std::isfinite(exponent) ? exponent : 0.;
    }

    /** Where |K| is largest or not finite, by ternary search. */
    double
    peak_age(const KernelFunction &kernel, double from, double to)
    {
      while (true)
        {
          const double younger = from + (to - from) / 3., older = to - (to - from) / 3.;
          if (!(from < younger && younger < older && older < to))
            return from + (to - from) / 2.;

          const double younger_size = std::abs(kernel(younger));
          if (!std::isfinite(younger_size) || younger_size > std::abs(kernel(older)))
            to = older;
          else
            from = younger;
        }
    }

    /** The law at @p origin from the ages up to origin + @p reach, if |K| grows towards it. */
    std::optional<PowerLaw>
    law_beside(const KernelFunction &kernel, const double origin, const double reach)
    {
      const std::vector<double> ages{origin + reach / 4096., origin + reach / 16., origin + reach};
      const std::vector<double> values = kernel(ages);
      const auto exponent_from = [&](const unsigned int i) {
        return exponent_between(values[i], values[i + 1],
                                (ages[i + 1] - origin) / (ages[i] - origin));
      };

      // A jump between two of the ages feigns growth only once.
      const double exponent = exponent_from(1);
      if (std::max(exponent, exponent_from(0)) > -1e-3)
        return std::nullopt;
      if (exponent < -0.999)
        kernel.refuse(not_integrable, origin);
      return PowerLaw{origin, std::abs(ages[1] - origin), values[1], exponent};
    }
  } // namespace

  Panel
  panel_at_zero(const KernelFunction &kernel, const double oldest, const double shortest)
  {
    constexpr double stretch = 256., narrowest = 1e-280;
    std::optional<PowerLaw> law;
    double error = 0., mass = 0.;
    bool diverges = false;

    for (int level = 0;; level += 4)
      {
        const double width = std::ldexp(oldest, -level);
        const std::vector<double> values =
          kernel({width / (stretch * stretch), width / stretch, width / 2.});

        // Only the limits of floating point end the descent without an accurate law.
        if (law && (width < narrowest || !std::isfinite(values[0])))
          {
            if (diverges || !(error <= 1e-6 * mass))
              kernel.refuse(not_integrable, 0.);
            return singular_panel(*law, 0., 2. * law->distance);
          }

        const Panel panel = sample_panel(kernel, 0., width);
        if (panel.resolved)
          return panel;
        if (width <= shortest)
          mass = std::max(mass, panel.mass);

        law = {0., width / 2., values[2], exponent_between(values[1], values[2], stretch / 2.)};
        PowerLaw inner = *law;
        inner.exponent = exponent_between(values[0], values[1], stretch);
        diverges = std::min(law->exponent, inner.exponent) < -1. + 1e-9;
        if (diverges)
          continue;

        const double integral = law->integral_to(width);
        error = std::abs(integral - inner.integral_to(width));
        if (width <= 1e-7 * shortest && error <= 2e-14 * std::max(mass, std::abs(integral)))
          return singular_panel(*law, 0., width);
      }
  }

  std::vector<Panel>
  panels_at_singularity(const KernelFunction &kernel,
                        const Panel &panel,
                        const double from,
                        const double to)
  {
    const double width = panel.width();
    const double origin = peak_age(kernel, std::max(from, panel.youngest - 2. * width),
                                   std::min(to, panel.oldest + 2. * width));
    const double round_off = 4. * std::numeric_limits<double>::epsilon() * origin;

    std::vector<double> ends{panel.youngest, panel.oldest};
    if (panel.youngest + round_off < origin && origin < panel.oldest - round_off)
      ends.insert(ends.begin() + 1, origin);

    std::vector<Panel> sides;
    for (std::size_t i = 0; i + 1 < ends.size(); ++i)
      {
        const double reach = (ends[i] + ends[i + 1] > 2. * origin ? 16. : -16.) * width;
        const bool has_room = from < origin + reach && origin + reach < to;
        const auto law = has_room ? law_beside(kernel, origin, reach) : std::nullopt;
        sides.push_back(law ? singular_panel(*law, ends[i], ends[i + 1]) :
                              sample_panel(kernel, ends[i], ends[i + 1]));
        sides.back().resolved = true;
      }
    return sides;
  }
} // namespace hereditas
