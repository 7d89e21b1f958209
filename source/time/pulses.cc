#include <hereditas/expression/bursts.h>
#include <hereditas/expression/separation.h>
#include <hereditas/time/breakpoints.h>

#include <cmath>
#include <set>

namespace hereditas
{
  namespace
  {
    constexpr int n_samples = n_pulse_samples;

    /** Whether the bend at sample @p i dwarfs all on some stretch before it. */
    bool
    is_sudden(const std::vector<double> &bends, const int i)
    {
      for (int width = 1; width <= 128 && 4 * width < i; width *= 2)
        if (bends[i] >
            1e3 * *std::max_element(&bends[std::max(0, i - 8 * width)], &bends[i - 4 * width]))
          return true;
      return false;
    }

    void
    add_pulses(const std::vector<double> &signal, std::set<int> &found)
    {
      double size = 0.;
      std::vector<double> bends(n_samples, 0.);
      for (int i = 1; i + 1 < n_samples; ++i)
        if (const double bend = std::abs(signal[i + 1] - 2. * signal[i] + signal[i - 1]);
            std::isfinite(bend))
          {
            bends[i] = bend;
            size = std::max(size, std::abs(signal[i]));
          }
      bends[0] = bends[1];
      for (int i = 1; i + 1 < n_samples; ++i)
        if (bends[i] > 1e-8 * size && bends[i] > bends[i - 1] && bends[i] >= bends[i + 1] &&
            is_sudden(bends, i))
          found.insert(i);
    }
  } // namespace

  std::vector<double>
  find_pulses(const Expression &formula,
              const Space::Samples &samples,
              const double from,
              const double to)
  {
    std::vector<double> times(n_samples), signal(n_samples);
    for (int i = 0; i < n_samples; ++i)
      times[i] = from + (to - from) * (i + 0.5) / n_samples;
    std::set<int> found;
    const auto search = [&](const Expression &part, Arguments point) {
      if (!part.depends_on(variables::t))
        return;
      part.evaluate(point.set_array(variables::t, times.data()), n_samples, signal.data());
      add_pulses(signal, found);
    };
    const Separation parts = separate(formula);
    for (const Separation::Product &product : parts.products)
      search(product.time, {});
    for (std::size_t i = 0; i < samples.points.size(); ++i)
      {
        Arguments point = probing_arguments(formula).set(variables::material, samples.materials[i]);
        for (unsigned int d = 0; d < 3; ++d)
          point.set(variables::x + d, samples.points[i][d]);
        search(parts.remainder, point);
      }

    std::vector<double> result;
    result.reserve(found.size());
    for (const int i : found)
      result.push_back(times[i]);
    return result;
  }
} // namespace hereditas
