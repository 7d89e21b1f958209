#include "kernel_panel.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace hereditas
{
  namespace
  {
    constexpr double epsilon = std::numeric_limits<double>::epsilon();

    using Samples = std::array<double, panel_points>;

    /** The linear maps from the samples of a panel that tell whether they resolve the kernel. */
    struct ResolutionTests
    {
      ResolutionTests()
      {
        const auto [points, weights] = gauss_rule<long double>(panel_points);
        for (unsigned int q = 0; q < panel_points; ++q)
          for (unsigned int k = 0; k < last_coefficients.size(); ++k)
            {
              const unsigned int degree = panel_points - 1 - k;
              last_coefficients[k][q] =
                (2 * degree + 1) * weights[q] * std::legendre(degree, 2 * points[q] - 1);
            }

        for (unsigned int i = 0; i < panel_points; ++i)
          {
            probes[i] = std::ldexp(1., -11 - 4 * static_cast<int>(i));
            for (unsigned int q = 0; q < panel_points; ++q)
              {
                long double lagrange = 1;
                for (unsigned int other = 0; other < panel_points; ++other)
                  if (other != q)
                    lagrange *= (probes[i] - points[other]) / (points[q] - points[other]);
                at_probes[i][q] = lagrange;
              }
          }
      }

      /** Those of the Legendre series. */
      std::array<Samples, 4> last_coefficients{};

      /** Positions that crowd towards the young end, and the interpolant's values there. */
      Samples probes{};
      std::array<Samples, panel_points> at_probes{};
    };

    const ResolutionTests &
    resolution_tests()
    {
      static const ResolutionTests tests;
      return tests;
    }

    double
    dot(const Samples &a, const Samples &b)
    {
      return std::inner_product(a.begin(), a.end(), b.begin(), 0.);
    }

    /** Whether the interpolant of @p values on the ages up to @p oldest holds right down to 0. */
    bool
    holds_near_zero(const KernelFunction &kernel,
                    const double oldest,
                    const Samples &values,
                    const double tolerance)
    {
      const ResolutionTests &tests = resolution_tests();
      Samples ages{}, probed{};
      for (unsigned int i = 0; i < panel_points; ++i)
        ages[i] = std::max(oldest * tests.probes[i], std::numeric_limits<double>::min());
      kernel.evaluate(ages.data(), panel_points, probed.data());
      for (unsigned int i = 0; i < panel_points; ++i)
        if (!(std::abs(dot(tests.at_probes[i], values) - probed[i]) <= tolerance))
          return false;
      return true;
    }
  } // namespace

  double
  PowerLaw::integral_to(const double age, const unsigned int power) const
  {
    // An age that misses the singularity by round-off is meant to hit it.
    const double reach = std::abs(age - origin);
    if (reach <= 4. * epsilon * origin)
      return 0.;
    const double integral = value * distance * std::pow(reach / distance, exponent + 1.);
    return integral * std::pow(reach, power) / (exponent + 1. + power);
  }

  Moments
  PowerLaw::moments(const double youngest, const double oldest) const
  {
    const double side = youngest - origin > origin - oldest ? 1. : -1.;
    Moments result{side * (integral_to(oldest) - integral_to(youngest))};
    if (result[0] == 0.)
      return result;

    const double centre = (integral_to(oldest, 1) - integral_to(youngest, 1)) / result[0];
    const double s = std::clamp((oldest - origin - centre) / (oldest - youngest), 0., 1.);
    for (unsigned int m = 1; m <= max_moment; ++m)
      result[m] = s * result[m - 1];
    return result;
  }

  const GaussRule<double> &
  stored_gauss_rule(const unsigned int n)
  {
    static const auto rules = [] {
      std::array<GaussRule<double>, panel_points + 1> all;
      for (unsigned int size = 1; size <= panel_points; ++size)
        all[size] = gauss_rule<double>(size);
      return all;
    }();
    return rules[n];
  }

  void
  add_part(Moments &whole,
           Moments part,
           const double start,
           const double span,
           const unsigned int degree)
  {
    // The binomial expansion of (start + span s)^m, whose coefficients are all positive.
    double power = 1.;
    for (unsigned int m = 1; m <= degree; ++m)
      part[m] *= power *= span;
    for (unsigned int lowest = 1; lowest <= degree; ++lowest)
      for (unsigned int m = degree; m >= lowest; --m)
        part[m] += start * part[m - 1];
    for (unsigned int m = 0; m <= degree; ++m)
      whole[m] += part[m];
  }

  void
  add_samples(Moments &whole,
              const GaussRule<double> &rule,
              const double *values,
              const double length,
              const double start,
              const double span)
  {
    const std::size_t n = rule.points.size();
    Moments sum = whole;
    for (std::size_t q = 0; q < n; ++q)
      {
        const double s = start + span * rule.points[n - 1 - q];
        double term = length * rule.weights[q] * values[q];
        for (double &moment : sum)
          {
            moment += term;
            term *= s;
          }
      }
    whole = sum;
  }

  Panel
  sample_panel(const KernelFunction &kernel, const double youngest, const double oldest)
  {
    const GaussRule<double> &rule = stored_gauss_rule(panel_points);
    const double width = oldest - youngest;
    Samples ages{}, values{};
    for (unsigned int q = 0; q < panel_points; ++q)
      ages[q] = youngest + width * rule.points[q];
    kernel.evaluate_finite(ages.data(), panel_points, values.data());

    Panel panel;
    panel.youngest = youngest;
    panel.oldest = oldest;
    add_samples(panel.moments, rule, values.data(), width, 0., 1.);
    double variation = 0.;
    for (unsigned int q = 0; q < panel_points; ++q)
      {
        panel.mass += width * rule.weights[q] * std::abs(values[q]);
        panel.peak = std::max(panel.peak, std::abs(values[q]));
        variation += q > 0 ? std::abs(values[q] - values[q - 1]) : 0.;
      }
    for (const Samples &coefficient : resolution_tests().last_coefficients)
      panel.defect = std::max(panel.defect, std::abs(dot(coefficient, values)));

    // Rounding the ages changes a steep kernel more than rounding its values does.
    const double age_noise = variation > 0. ? 4. * epsilon * oldest / width * variation : 0.;
    const double tolerance = 3e-14 * panel.peak + age_noise + 1e-300;
    panel.resolved = panel.defect <= tolerance &&
                     (youngest > 0. || holds_near_zero(kernel, oldest, values, 3. * tolerance));
    return panel;
  }

  Panel
  singular_panel(const PowerLaw &law, const double youngest, const double oldest)
  {
    const Moments moments = law.moments(youngest, oldest);
    return {youngest, oldest, moments, std::abs(moments[0]), 0., 0., true, law};
  }

  Panel
  joined(const Panel &younger, const Panel &older)
  {
    Panel both{younger.youngest,
               older.oldest,
               {},
               younger.mass + older.mass,
               std::max(younger.peak, older.peak),
               std::max(younger.defect, older.defect),
               younger.resolved && older.resolved,
               std::nullopt};
    const double share = older.width() / both.width();
    add_part(both.moments, older.moments, 0., share, max_moment);
    add_part(both.moments, younger.moments, share, younger.width() / both.width(), max_moment);
    return both;
  }
} // namespace hereditas
