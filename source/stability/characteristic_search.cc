#include "characteristic_search.h"

#include <hereditas/base/error.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

namespace hereditas::characteristic
{
  namespace
  {
    /** Of the modes at each set of z_k, this many of the most promising are followed up. */
    constexpr std::size_t n_candidates = 3;

    /** Small matrices, of size @p n, can afford more samples and candidates. */
    std::size_t
    thoroughness(const std::size_t n)
    {
      return std::clamp<std::size_t>(160 / n, 1, 4);
    }

    /** Collects roots, and looks further around the rightmost of them. */
    class RootSearch
    {
    public:
      RootSearch(const CoupledSystem &system, const std::vector<double> &lags)
        : system(system)
        , lags(lags)
      {
      }

      Root
      run(const std::vector<LocalModes> &on_unit_circles)
      {
        for (const LocalModes &modes : on_unit_circles)
          follow_up(modes);
        if (roots.empty())
          throw RunError("Newton's method found no characteristic root");

        // A better root has its z_k on or inside the circles of this one.
        const Numbers radii = delay_factors(roots.front().value.real(), lags);
        for (Numbers factors : phase_samples(lags.size(), system.n))
          {
            std::transform(radii.begin(), radii.end(), factors.begin(), factors.begin(),
                           std::multiplies<>());
            follow_up(system.decouple(factors));
          }

        const std::size_t n_leaders = 2 * thoroughness(system.n);
        for (std::size_t round = 0; round < 4 * n_leaders; ++round)
          {
            const auto last = roots.begin() + std::min(n_leaders, roots.size());
            const auto next =
              std::find_if(roots.begin(), last, [](const Found &root) { return !root.explored; });
            if (next == last)
              break;
            const Found leader = *next;
            next->explored = true;
            climb(leader);
            follow_up(system.decouple(delay_factors(leader.value, lags)));
          }
        return {roots.front().value, roots.front().value.real(), roots.front().scale, 0};
      }

    private:
      struct Found
      {
        Complex value;
        Numbers vector;
        double scale;
        bool explored = false;
      };

      /** Refines the @p guess and records it. False if it leads to no root. */
      bool
      confirm(Found &guess)
      {
        const std::optional<Complex> root = system.refine(guess.value, guess.vector, lags);
        if (!root)
          return false;
        guess.value = *root;
        const auto is_same = [&](const Found &known) {
          return std::min(std::abs(known.value - *root), std::abs(known.value - std::conj(*root))) <
                 1e-8 * guess.scale;
        };
        if (std::none_of(roots.begin(), roots.end(), is_same))
          roots.insert(
            std::find_if(roots.begin(), roots.end(),
                         [&](const Found &known) { return known.value.real() < root->real(); }),
            guess);
        return true;
      }

      void
      follow_up(const LocalModes &modes)
      {
        std::vector<Found> guesses;
        for (const LocalMode &local : modes)
          {
            const Root root = rightmost_root({local.mode}, lags, 0.);
            guesses.push_back({root.value, local.vector, root.scale});
          }
        std::sort(guesses.begin(), guesses.end(),
                  [](const Found &a, const Found &b) { return a.value.real() > b.value.real(); });
        guesses.resize(std::min(guesses.size(), n_candidates * thoroughness(system.n)));
        for (Found &guess : guesses)
          confirm(guess);
      }

      /** The roots of a mode form chains with the spacings 2 pi i / lag. Moves right along them. */
      void
      climb(Found root)
      {
        for (const double lag : lags)
          for (const double direction : {-1., 1.})
            for (double stride = 1.; lag > 0. && stride >= 1.;)
              {
                Found next = root;
                next.value += Complex(0., direction * stride * 2. * M_PI / lag);
                const bool better =
                  confirm(next) && next.value.real() > root.value.real() + 1e-10 * root.scale;
                stride *= better ? 2. : 0.5;
                if (better)
                  root = std::move(next);
              }
      }

      const CoupledSystem &system;
      const std::vector<double> &lags;

      /** From right to left. */
      std::vector<Found> roots;
    };

    /** Moves a guess at a @p crossing, by the secant method in the lag, until it is one. */
    std::optional<double>
    confirm_crossing(const CoupledSystem &system, const Mode::Crossing &crossing, Numbers vector)
    {
      double lag = crossing.lag, last_lag = 0., last_rate = 0.;
      std::optional<Complex> root = Complex(0., crossing.frequency);
      for (int iteration = 0; iteration < 15 && lag > 0.; ++iteration)
        {
          if (!(root = system.refine(*root, vector, {lag})))
            break;
          const double change = iteration == 0 ?
                                  1e-4 * lag :
                                  root->real() * (lag - last_lag) / (last_rate - root->real());
          if (std::abs(change) < 1e-8 * lag)
            return lag + change;
          last_lag = std::exchange(lag, lag + std::clamp(change, -lag / 2., lag / 2.));
          last_rate = root->real();
          root = *root * last_lag / lag;
        }
      return std::nullopt;
    }
  } // namespace

  std::vector<Numbers>
  phase_samples(const std::size_t n_delays, const std::size_t n)
  {
    const std::size_t n_samples = 1 + (n_delays == 1 ? 6 : 12) * thoroughness(n);
    std::vector<Numbers> samples{Numbers(n_delays, 1.), Numbers(n_delays, -1.)};
    for (std::size_t i = 1; samples.size() < n_samples; ++i)
      {
        // The matrices are real, so half of the first circle stands for all of it.
        Numbers &factors = samples.emplace_back(1, std::polar(1., M_PI * i / (n_samples - 1)));
        for (std::size_t k = 1; k < n_delays; ++k)
          factors.push_back(std::polar(1., 2. * M_PI * i * std::cbrt(k + 1.5)));
      }
    return samples;
  }

  Root
  rightmost_root(const CoupledSystem &system,
                 const std::vector<LocalModes> &on_unit_circles,
                 const std::vector<double> &lags)
  {
    return RootSearch(system, lags).run(on_unit_circles);
  }

  std::optional<double>
  least_crossing(const CoupledSystem &system, const std::vector<LocalModes> &on_unit_circles)
  {
    std::optional<double> least;
    for (const LocalModes &modes : on_unit_circles)
      {
        std::vector<std::pair<Mode::Crossing, const Numbers *>> guesses;
        for (const LocalMode &local : modes)
          for (const Mode::Crossing &crossing : local.mode.crossings())
            guesses.emplace_back(crossing, &local.vector);
        std::sort(guesses.begin(), guesses.end(),
                  [](const auto &a, const auto &b) { return a.first.lag < b.first.lag; });
        guesses.resize(std::min(guesses.size(), n_candidates * thoroughness(system.n)));
        for (const auto &[crossing, vector] : guesses)
          if (const std::optional<double> lag = confirm_crossing(system, crossing, *vector))
            least = std::min(least.value_or(*lag), *lag);
      }
    return least;
  }
} // namespace hereditas::characteristic
