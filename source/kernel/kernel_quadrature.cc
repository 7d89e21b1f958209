#include "kernel_quadrature.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace hereditas
{
  namespace
  {
    /**
     * On a share f of a resolved panel, the term of degree k of the kernel's Legendre series is
     * at most about (f / 2)^k. The number is even, which keeps the points off a removable
     * singularity in the middle.
     */
    unsigned int
    gauss_points(const double share, const unsigned int degree)
    {
      const int halvings = share < 0.25 ? -std::ilogb(std::max(share, 1e-30)) : 2;
      const unsigned int terms = (48 + halvings - 1) / halvings;
      return 2 * ((terms + degree + 3) / 4);
    }
  } // namespace

  /** Collects the Gauss points of many intervals, to evaluate the formula on long arrays. */
  class KernelQuadrature::Batch
  {
  public:
    Batch(const KernelFunction &kernel, const double oldest_age)
      : kernel(kernel)
      , oldest_age(oldest_age)
    {
    }

    /** As add_part(), but @p result is complete only after the next flush(). */
    void
    add(const AgeInterval &part,
        const unsigned int points,
        const double start,
        const double span,
        Moments &result)
    {
      if (n_ages + points > capacity)
        flush();
      const GaussRule<double> &rule = stored_gauss_rule(points);
      for (const double point : rule.points)
        ages[n_ages++] = std::max(std::min(part.youngest + part.length * point, oldest_age),
                                  std::numeric_limits<double>::min());
      parts[n_parts++] = {&rule, part.length, start, span, &result};
    }

    void
    flush()
    {
      if (n_ages == 0)
        return;
      kernel.evaluate_finite(ages.data(), n_ages, values.data());
      const double *next = values.data();
      for (std::size_t i = 0; i < n_parts; ++i)
        {
          const Part &part = parts[i];
          add_samples(*part.result, *part.rule, next, part.length, part.start, part.span);
          next += part.rule->points.size();
        }
      n_ages = n_parts = 0;
    }

  private:
    struct Part
    {
      const GaussRule<double> *rule;
      double length;
      double start;
      double span;
      Moments *result;
    };

    static constexpr std::size_t capacity = 512;

    const KernelFunction &kernel;
    double oldest_age;
    std::size_t n_ages = 0;
    std::size_t n_parts = 0;
    std::array<double, capacity> ages;
    std::array<double, capacity> values;
    std::array<Part, capacity / 2> parts;
  };

  KernelQuadrature::KernelQuadrature(KernelFunction kernel_function, std::vector<Panel> partition)
    : kernel(std::move(kernel_function))
    , panels(std::move(partition))
  {
    if (panels[0].youngest == 0.)
      for (std::size_t i = 0; i < panels.size() && panels[i].resolved; ++i)
        unions.push_back(i == 0 ? panels[0] : joined(unions.back(), panels[i]));
  }

  void
  KernelQuadrature::moments(const AgeInterval *intervals,
                            const std::size_t n,
                            const unsigned int degree,
                            Moments *result) const
  {
    Batch batch(kernel, panels.back().oldest);
    for (std::size_t i = 0; i < n; ++i)
      {
        result[i] = {};
        if (intervals[i].length > 0.)
          integrate(intervals[i], degree, batch, result[i]);
      }
    batch.flush();
    for (std::size_t i = 0; i < n; ++i)
      std::fill(result[i].begin() + degree + 1, result[i].end(), 0.);
  }

  void
  KernelQuadrature::integrate(const AgeInterval &interval,
                              const unsigned int degree,
                              Batch &batch,
                              Moments &result) const
  {
    const auto [youngest, length] = interval;
    const auto ends_after = [](const double age, const Panel &panel) { return age < panel.oldest; };

    // Positions are measured from the youngest age, so that a short interval keeps its length.
    double near = 0.;
    std::size_t index = 0;
    if (youngest > 0.)
      index =
        std::upper_bound(panels.begin(), panels.end() - 1, youngest, ends_after) - panels.begin();
    else if (unions.size() > 1 && length >= unions[0].oldest)
      {
        index =
          std::upper_bound(unions.begin(), unions.end() - 1, length, ends_after) - unions.begin();
        near = unions[index - 1].oldest;
        add_part(result, unions[index - 1].moments, (length - near) / length, near / length,
                 degree);
      }

    for (; near < length; ++index)
      {
        const Panel &panel = panels[index];
        const double end = panel.oldest - youngest;
        const double far = index + 1 < panels.size() ? std::min(end, length) : length;
        const AgeInterval part{std::max(youngest, panel.youngest), far - near};
        const double start = (length - far) / length, span = part.length / length;
        near = far;

        if (!panel.resolved)
          add_part(result, refined_moments(part, degree), start, span, degree);
        else if (part.youngest == panel.youngest && far == end)
          add_part(result, panel.moments, start, span, degree);
        else if (panel.law)
          add_part(result,
                   panel.law->moments(part.youngest, std::min(youngest + far, panel.oldest)), start,
                   span, degree);
        else
          {
            // A kernel that vanishes at age 0 varies on the scale of the age itself.
            const double scale = std::min(panel.width(), part.youngest + part.length);
            batch.add(part, gauss_points(part.length / scale, degree), start, span, result);
          }
      }
  }

  Moments
  KernelQuadrature::refined_moments(const AgeInterval &part, const unsigned int degree) const
  {
    const double oldest = std::min(part.youngest + part.length, panels.back().oldest);
    std::vector<Panel> finer =
      partition_ages(kernel, std::min(part.youngest, oldest), oldest, {part.length, 0, 1U << 18})
        .panels;
    for (Panel &panel : finer)
      panel.resolved = true;

    Moments result{};
    KernelQuadrature(kernel, std::move(finer)).moments(&part, 1, degree, &result);
    return result;
  }
} // namespace hereditas
