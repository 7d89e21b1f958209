#include "exponential_weights.h"

#include <hereditas/base/dense_matrix.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "kernel_panel.h"

namespace hereditas
{
  namespace
  {
    using Complex = std::complex<double>;

    /** The relative error that a mode gathers in a run. */
    constexpr double round_off = 16. * std::numeric_limits<double>::epsilon();

    /** exp(-rate age), without the cost of a zero phase or of underflow. */
    Complex
    decay(const Complex rate, const double age)
    {
      if (rate.real() * age > 600.)
        return 0.;
      const double size = std::exp(-rate.real() * age);
      return rate.imag() == 0. ? size : std::polar(size, -rate.imag() * age);
    }

    /** The cosine and the sine term of a mode. Complex arithmetic rounds each on its own. */
    std::pair<double, double>
    terms(const ExponentialSum::Mode &mode, const double age)
    {
      const Complex factor = decay(mode.rate, age);
      return {mode.weight.real() * factor.real(), -mode.weight.imag() * factor.imag()};
    }
  } // namespace

  void
  AgeGrid::cover(const double from, const double to, const unsigned int points)
  {
    const unsigned int cells = (points + 11) / 12;
    const GaussRule<double> &rule = stored_gauss_rule((points + cells - 1) / cells);
    const double width = (to - from) / cells;
    for (unsigned int cell = 0; cell < cells; ++cell)
      for (std::size_t q = 0; q < rule.points.size(); ++q)
        {
          ages.push_back(from + width * (cell + rule.points[q]));
          lengths.push_back(width * rule.weights[q]);
        }
  }

  KernelSamples::KernelSamples(const KernelFunction &kernel, AgeGrid age_grid, double younger_mass)
    : grid(std::move(age_grid))
    , values(kernel(grid.ages))
  {
    for (std::size_t i = 0; i < size(); ++i)
      masses.push_back(younger_mass += grid.lengths[i] * std::abs(values[i]));
    for (double &mass : masses)
      mass = std::max({mass, 1e-100 * younger_mass, std::numeric_limits<double>::min()});
  }

  double
  KernelSamples::scale_at(const double age) const
  {
    const std::size_t i =
      std::lower_bound(grid.ages.begin(), grid.ages.end() - 1, age) - grid.ages.begin();
    return masses[i] / (grid.ages[i] + grid.lengths[i] / 2.);
  }

  std::vector<Complex>
  KernelSamples::solve(const Rates &rates, const bool sines_only, const bool with_slopes) const
  {
    // Each unknown is the real or the imaginary part of one weight.
    std::vector<std::pair<std::size_t, bool>> unknowns;
    std::vector<Complex> weights((with_slopes ? 2 : 1) * rates.size());
    for (std::size_t k = 0; k < weights.size(); ++k)
      {
        if (!sines_only)
          unknowns.emplace_back(k, false);
        if (rates[k % rates.size()].imag() != 0.)
          unknowns.emplace_back(k, true);
      }

    dense::Matrix matrix(size(), unknowns.size());
    std::vector<double> right_side(size());
    std::vector<Complex> functions(2 * rates.size());
    for (std::size_t i = 0; i < size(); ++i)
      {
        // Every octave of the age has the same say.
        const double age = grid.ages[i];
        const double importance = std::sqrt(grid.lengths[i] / age) / scale_at(age);
        for (std::size_t k = 0; k < rates.size(); ++k)
          {
            functions[k] = importance * decay(rates[k], age);
            functions[rates.size() + k] = age * functions[k];
          }
        for (std::size_t j = 0; j < unknowns.size(); ++j)
          {
            const auto [k, is_imaginary] = unknowns[j];
            matrix(i, j) = is_imaginary ? -functions[k].imag() : functions[k].real();
          }
        right_side[i] = importance * values[i];
      }

    const std::vector<double> solution =
      dense::least_squares(std::move(matrix), std::move(right_side));
    for (std::size_t j = 0; j < unknowns.size(); ++j)
      weights[unknowns[j].first] += unknowns[j].second ? Complex(0., solution[j]) : solution[j];
    return weights;
  }

  Modes
  KernelSamples::fit(const Rates &rates, const bool sines_only) const
  {
    const std::vector<Complex> weights = solve(rates, sines_only, false);
    Modes modes;
    for (std::size_t k = 0; k < rates.size(); ++k)
      modes.push_back({rates[k], weights[k]});
    return modes;
  }

  Rates
  KernelSamples::improved_rates(const Modes &modes) const
  {
    Rates rates;
    for (const auto &mode : modes)
      rates.push_back(mode.rate);
    const std::vector<Complex> weights = solve(rates, false, true);
    for (std::size_t k = 0; k < rates.size(); ++k)
      if (weights[k] != 0.)
        rates[k] -= weights[rates.size() + k] / weights[k];
    return rates;
  }

  template <typename Deviation>
  double
  KernelSamples::relative_size(const Deviation &deviation) const
  {
    double integral = 0., largest = 0.;
    for (std::size_t i = 0; i < size(); ++i)
      {
        integral += grid.lengths[i] * deviation(i);
        largest = std::max(largest, integral / masses[i]);
      }
    return std::isfinite(integral) ? largest : std::numeric_limits<double>::infinity();
  }

  double
  KernelSamples::error(const Modes &modes) const
  {
    return relative_size([&](const std::size_t i) {
      double sum = 0., sizes = 0.;
      for (const auto &mode : modes)
        {
          const auto [cosine, sine] = terms(mode, grid.ages[i]);
          sum += cosine + sine;
          sizes += std::abs(cosine) + std::abs(sine);
        }
      return std::abs(sum - values[i]) + round_off * sizes;
    });
  }

  Modes
  KernelSamples::significant(const Modes &modes, const double negligible) const
  {
    Modes kept;
    for (const auto &mode : modes)
      if (relative_size([&](const std::size_t i) {
            const auto [cosine, sine] = terms(mode, grid.ages[i]);
            return std::abs(cosine + sine);
          }) > negligible)
        kept.push_back(mode);
    return kept;
  }
} // namespace hereditas
