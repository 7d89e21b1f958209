#include "graded_quadrature.h"

#include <boost/math/quadrature/gauss_kronrod.hpp>

#include <array>
#include <cmath>
#include <queue>

#include "special_functions.h"

namespace hereditas::symbolic
{
  namespace
  {
    /** For the error of the Gauss rule on a panel. That of the Kronrod rule is far smaller. */
    constexpr double tolerance = 1e-13;

    /** Ends the work on an integrand that is noisy or has more than about this many periods. */
    constexpr unsigned int max_bisections = 10000;

    /** Below this depth a bounded integrand contributes about one rounding error. */
    constexpr double first_depth = 32.;

    /** Keeps r, and 1/r, within the range of double. */
    constexpr double smallest_r = 1e-290;

    struct Panel
    {
      bool
      operator<(const Panel &other) const
      {
        return error < other.error;
      }

      double from, to;
      double value = 0., magnitude = 0., error = 0.;
    };

    /** The integrand as a function of the depth. */
    struct Transformed
    {
      template <std::size_t n>
      std::array<double, n>
      at(const std::array<double, n> &depths) const
      {
        std::array<double, n> r{}, values{};
        for (std::size_t i = 0; i < n; ++i)
          r[i] = length * std::exp(-depths[i]);
        integrand(r.data(), n, values.data());
        for (std::size_t i = 0; i < n; ++i)
          values[i] *= r[i];
        return values;
      }

      Panel
      panel(const double from, const double to) const
      {
        using Kronrod = boost::math::quadrature::gauss_kronrod<double, 21>;
        using Gauss = boost::math::quadrature::gauss<double, 10>;

        // Boost lists the nodes in [0, 1]. Every second one belongs to the Gauss rule.
        const auto listed = [](const std::size_t i) { return (i + 1) / 2; };
        const double radius = (to - from) / 2;
        std::array<double, 21> depths{};
        for (std::size_t i = 0; i < depths.size(); ++i)
          depths[i] =
            from + radius + (i % 2 == 0 ? radius : -radius) * Kronrod::abscissa()[listed(i)];

        const std::array<double, 21> values = at(depths);
        Panel result{from, to};
        double gauss = 0.;
        for (std::size_t i = 0; i < values.size(); ++i)
          {
            const double term = radius * Kronrod::weights()[listed(i)] * values[i];
            result.value += term;
            result.magnitude += std::abs(term);
            if (listed(i) % 2 == 1)
              gauss += radius * Gauss::weights()[listed(i) / 2] * values[i];
          }
        result.error = std::abs(result.value - gauss);
        return result;
      }

      /** The integral over the panels between @p edges, refined. Increases @p magnitude. */
      double
      integral(const std::vector<double> &edges, double &magnitude) const
      {
        std::priority_queue<Panel> panels;
        double sum = 0.;
        const auto insert = [&](const Panel &added) {
          if (!std::isfinite(added.error))
            sum = not_a_number;
          else
            {
              magnitude += added.magnitude;
              panels.push(added);
            }
        };

        for (std::size_t i = 1; i < edges.size(); ++i)
          insert(panel(edges[i - 1], edges[i]));
        for (unsigned int i = 0;
             i < max_bisections && !std::isnan(sum) && panels.top().error > tolerance * magnitude;
             ++i)
          {
            const Panel worst = panels.top();
            panels.pop();
            magnitude -= worst.magnitude;
            insert(panel(worst.from, (worst.from + worst.to) / 2));
            insert(panel((worst.from + worst.to) / 2, worst.to));
          }
        for (; !panels.empty(); panels.pop())
          sum += panels.top().value;
        return sum;
      }

      /** The integral below @p depth if the integrand is a power of r there; NaN if it diverges. */
      double
      tail(const double depth, const double negligible) const
      {
        const auto [above, last] = at<2>({depth / 2, depth});
        if (const double rate = std::log(above / last) / (depth / 2); rate > 0.)
          return last / rate;
        return std::abs(last) <= negligible ? 0. : not_a_number;
      }

      const GradedQuadrature::Integrand &integrand;
      double length;
    };
  } // namespace

  GradedQuadrature::GradedQuadrature(const unsigned int density)
    : density(density)
  {
  }

  void
  GradedQuadrature::add(const double term)
  {
    total += term;
    magnitude += std::abs(term);
  }

  void
  GradedQuadrature::add(const Integrand &integrand, const double length)
  {
    if (length <= 2 * smallest_r)
      return;
    const Transformed transformed{integrand, length};
    const double last_depth = std::log(length) - std::log(smallest_r);
    double depth = std::min(first_depth, last_depth);

    std::vector<double> edges;
    for (unsigned int i = 0; i <= 5 * density; ++i)
      edges.push_back(depth * std::pow(i / (5. * density), 2));
    double body = transformed.integral(edges, magnitude);
    double tail = transformed.tail(depth, tolerance * magnitude);

    // Go deeper until the tail is negligible, or until a deeper look confirms it.
    while (!std::isnan(body) && !(std::abs(tail) <= tolerance * magnitude) && depth < last_depth)
      {
        const double deeper = std::min(2 * depth, last_depth);
        const double slice = transformed.integral({depth, deeper}, magnitude);
        if (std::isnan(slice)) // an overflow on the way to a finite value
          break;
        const double deeper_tail = transformed.tail(deeper, tolerance * magnitude);
        const bool confirmed =
          std::abs(slice + deeper_tail - tail) <= tolerance * (magnitude + std::abs(tail));
        body += slice;
        tail = deeper_tail;
        depth = deeper;
        if (confirmed)
          break;
      }
    total += body + tail;
  }
} // namespace hereditas::symbolic
