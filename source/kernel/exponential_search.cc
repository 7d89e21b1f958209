#include "exponential_search.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "exponential_rates.h"

namespace hereditas
{
  namespace
  {
    /** Rates are polished and spread only in sums this short. Longer ones stand for a continuum. */
    constexpr std::size_t short_rank = 16;

    /** The solution-sized vectors that the modes take. */
    std::size_t
    vectors(const Modes &modes)
    {
      return modes.size() + std::count_if(modes.begin(), modes.end(),
                                          [](const auto &mode) { return mode.rate.imag() != 0.; });
    }

    /** Octaves from @p youngest, the first of width @p first, with about @p total points in all. */
    AgeGrid
    geometric_grid(const double youngest,
                   const double first,
                   const double oldest,
                   const double total,
                   const unsigned int least_per_octave)
    {
      const double stretch = 1. + (oldest - youngest) / first;
      const unsigned int octaves = std::ceil(std::log2(stretch));
      const unsigned int points = std::max<unsigned int>(least_per_octave, total / octaves);
      const auto end = [&](const double k) {
        return youngest + first * (std::pow(stretch, k / octaves) - 1.);
      };
      AgeGrid grid;
      for (unsigned int k = 0; k < octaves; ++k)
        grid.cover(end(k), end(k + 1), points);
      return grid;
    }

    /** The search for a sum that holds from one youngest age on. */
    class Search
    {
    public:
      Search(const KernelFunction &kernel,
             const AgePartition &partition,
             const KernelProfile &profile,
             const double youngest_age,
             const double tolerance,
             double &budget)
        : kernel(kernel)
        , partition(partition)
        , profile(profile)
        , youngest_age(youngest_age)
        , first_width(std::max(youngest_age, profile.smooth_age / 4.))
        , last_age(std::min(profile.oldest_age, std::max(2. * profile.support, 4. * youngest_age)))
        , target(0.8 * tolerance)
        , budget(budget)
        , samples(kernel, fitting_grid(), younger_mass())
      {
      }

      std::optional<Modes>
      run()
      {
        const RateFinder of_kernel = rate_finder(false);
        if (of_kernel.remainder(of_kernel.max_rank()) > 100. * target)
          return std::nullopt;

        std::optional<Modes> modes = by_rank(of_kernel, {}, 0.);
        if (!modes)
          modes = by_spreading(of_kernel);
        // The slope of a kernel like log(age) or sqrt(age) decays, and so do its modes.
        if (!modes && met_growth)
          modes = by_rank(rate_finder(true), {0.}, 0.);
        if (!modes && met_growth && profile.fastest_growth > 0.)
          modes = by_rank(of_kernel, {}, profile.fastest_growth);
        return modes;
      }

    private:
      struct Fit
      {
        Modes modes;
        double error;
      };

      RateFinder
      rate_finder(const bool of_slope) const
      {
        const std::vector<double> half_ages =
          geometric_grid(youngest_age / 2., first_width / 2., last_age / 2., 150., 5).ages;
        std::vector<double> sizes(half_ages.size());
        for (std::size_t i = 0; i < sizes.size(); ++i)
          {
            const double age = 2. * half_ages[i];
            sizes[i] = samples.scale_at(age) / (of_slope ? std::max(age, first_width) : 1.);
          }
        return {of_slope ? kernel.derivative() : kernel, half_ages, sizes,
                std::max(1e-4 * target, 1e-14)};
      }

      /** Raises the rank until the rates found, with the @p known ones, give a sum that passes. */
      std::optional<Modes>
      by_rank(const RateFinder &finder, const Rates &known, const double fastest_growth)
      {
        // A double rate becomes a sine so slow that it is linear in the age to the tolerance.
        const Spreading of_double_rates{1e-4, 0.25 * std::sqrt(target), 0};
        for (std::size_t rank = finder.rank_for(100. * target);
             rank <= finder.max_rank() && budget > 0.;)
          {
            Rates rates = finder.rates(rank);
            rates.insert(rates.end(), known.begin(), known.end());
            Fit best =
              fit(spread_clusters(rates, profile.oldest_age, of_double_rates), fastest_growth);

            // The pencil's rates carry its round-off, which a long oscillation magnifies.
            for (unsigned int step = 0; step < 4 && rank <= short_rank && best.error > target;
                 ++step)
              {
                Fit polished = fit(samples.improved_rates(best.modes), fastest_growth);
                if (!(polished.error < 0.7 * best.error))
                  break;
                best = std::move(polished);
              }
            if (auto modes = checked(best))
              return modes;

            // Aim a little low, so as not to overshoot the lowest rank that passes.
            const double shortfall = std::clamp(std::pow(best.error / target, 0.7), 1., 20.);
            rank = std::clamp(finder.rank_for(finder.remainder(rank) / shortfall), rank + 1,
                              rank + 2 + rank / 10);
          }
        return std::nullopt;
      }

      /** Tries ever more rates in place of each cluster. */
      std::optional<Modes>
      by_spreading(const RateFinder &finder)
      {
        const std::size_t rank = finder.rank_for(0.1 * target);
        if (rank > short_rank)
          return std::nullopt;

        const Rates rates = finder.rates(rank);
        for (const unsigned int extra : {0, 1, 2, 4, 8, 14})
          for (const double reach : {0.05, 3.})
            for (const double spacing : {1.5, 0.6, 0.2, 0.05, 0.01, 1e-3})
              {
                const Rates spread =
                  spread_clusters(rates, profile.oldest_age, {reach, spacing, extra});
                const bool has_no_cluster =
                  std::is_permutation(spread.begin(), spread.end(), rates.begin(), rates.end());
                if (has_no_cluster || budget < 0.)
                  break;
                if (auto modes = checked(fit(spread, 0.)))
                  return modes;
              }
        return std::nullopt;
      }

      /** Rounded down to whole panels. */
      double
      younger_mass() const
      {
        double mass = 0.;
        for (const Panel &panel : partition.panels)
          if (panel.oldest <= youngest_age)
            mass += panel.mass;
        return mass;
      }

      AgeGrid
      fitting_grid() const
      {
        AgeGrid grid = geometric_grid(youngest_age, first_width, last_age, 240., 8);
        for (int k = 0; std::ldexp(last_age, k) < profile.oldest_age; ++k)
          grid.cover(std::ldexp(last_age, k),
                     std::min(std::ldexp(last_age, k + 1), profile.oldest_age), 4);
        return grid;
      }

      /** Other points than those of the fit, and enough of them for every feature of the kernel. */
      AgeGrid
      checking_grid() const
      {
        AgeGrid grid;
        for (const Panel &panel : partition.panels)
          if (panel.oldest > youngest_age)
            grid.cover(std::max(panel.youngest, youngest_age), panel.oldest,
                       panel.resolved ? 11 : 240);
        return grid;
      }

      /** Rates that would grow faster than @p fastest_growth are made to decay instead. */
      Fit
      fit(Rates rates, const double fastest_growth)
      {
        for (auto &rate : rates)
          {
            if (std::abs(rate.real()) * profile.oldest_age < std::max(0.01 * target, 1e-14))
              rate.real(0.);
            if (rate.real() < -fastest_growth)
              {
                met_growth = true;
                rate.real(-rate.real());
              }
          }
        Modes modes = samples.fit(rates, profile.vanishes_at_zero && youngest_age == 0.);
        budget -= samples.size() * std::pow(vectors(modes) + 16., 2);
        const double error = samples.error(modes);
        return {std::move(modes), error};
      }

      /** The modes that matter, if they pass on the checking grid too. */
      std::optional<Modes>
      checked(const Fit &candidate)
      {
        if (!(candidate.error <= target))
          return std::nullopt;
        if (!check)
          check.emplace(kernel, checking_grid(), younger_mass());

        Modes modes = samples.significant(candidate.modes, 0.01 * target);
        budget -= 40. * check->size() * vectors(modes);
        if (check->error(modes) > 1.1 * target)
          return std::nullopt;
        return modes;
      }

      const KernelFunction &kernel;
      const AgePartition &partition;
      const KernelProfile &profile;
      double youngest_age;
      double first_width;
      double last_age;
      double target;
      double &budget;
      KernelSamples samples;
      std::optional<KernelSamples> check;
      bool met_growth = false;
    };
  } // namespace

  std::optional<Modes>
  search_modes(const KernelFunction &kernel,
               const AgePartition &partition,
               const KernelProfile &profile,
               const double youngest_age,
               const double tolerance,
               double &budget)
  {
    return Search(kernel, partition, profile, youngest_age, tolerance, budget).run();
  }
} // namespace hereditas
