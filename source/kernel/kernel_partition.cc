#include "kernel_partition.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernel_singularity.h"

namespace hereditas
{
  namespace
  {
    /** Relative to the age. In narrower panels, rounding the ages would cost too many digits. */
    constexpr double narrowest = 0x1p-33;

    double
    total_mass(const std::vector<Panel> &panels)
    {
      return std::accumulate(panels.begin(), panels.end(), 0.,
                             [](const double sum, const Panel &panel) { return sum + panel.mass; });
    }

    /** The ends of the first panels: geometric, because a kernel may have features on any scale. */
    std::vector<double>
    seed_ends(const double from,
              const double to,
              const std::vector<double> &switches,
              const unsigned int searched_octaves)
    {
      std::vector<double> ends = switches;
      const auto add = [&](const double age) {
        // A sliver beside a switch would leave no room to examine a singularity there.
        const auto next = std::lower_bound(switches.begin(), switches.end(), 0.99 * age);
        if (age > 1.01 * from && (next == switches.end() || *next > 1.01 * age))
          ends.push_back(age);
      };
      for (int octave = 0; std::ldexp(to, -octave) > from; ++octave)
        {
          const double oldest = std::ldexp(to, -octave);
          add(oldest / 2.);
          if (octave < static_cast<int>(searched_octaves))
            for (const double share : {0.6, 0.71, 0.84})
              add(share * oldest);
        }
      ends.insert(ends.end(), {from, to});
      std::sort(ends.begin(), ends.end());
      if (from < to)
        ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
      return ends;
    }

    /** Halves the panels between the @p ends until their samples cannot miss a narrow peak. */
    std::vector<double>
    close_in_on(const std::vector<Burst> &bursts, const std::vector<double> &ends)
    {
      std::vector<double> result{ends.front()}, pending(ends.rbegin(), ends.rend() - 1);
      while (!pending.empty())
        // What is narrower still is a singularity, and left to the refinement.
        if (const Interval ages{result.back(), pending.back()};
            ages.width() > 1e-6 * ages.upper && hides_burst(ages, bursts))
          pending.push_back(ages.middle());
        else
          {
            result.push_back(pending.back());
            pending.pop_back();
          }
      return result;
    }

    /** Halves panels until they resolve the kernel. */
    class Refinement
    {
    public:
      /** @p barriers are the switches and the two ends of the ages. */
      Refinement(const KernelFunction &kernel,
                 const std::vector<double> &barriers,
                 const double mass,
                 const unsigned int budget)
        : kernel(kernel)
        , barriers(barriers)
        , mass(mass)
        , budget(budget)
      {
      }

      /** Appends resolved panels that cover @p seed, or else one unresolved panel. */
      void
      append(const Panel &seed, std::vector<Panel> &result) const
      {
        std::vector<Panel> panels{seed};
        while (
          !std::all_of(panels.begin(), panels.end(), [](const Panel &p) { return p.resolved; }))
          {
            if (panels.size() >= budget)
              {
                result.push_back(
                  std::accumulate(panels.begin() + 1, panels.end(), panels[0], joined));
                return;
              }
            std::vector<Panel> finer;
            for (const Panel &panel : panels)
              append_finer(panel, finer);
            panels.swap(finer);
          }
        result.insert(result.end(), panels.begin(), panels.end());
      }

    private:
      void
      append_finer(const Panel &panel, std::vector<Panel> &finer) const
      {
        const double middle = panel.youngest + panel.width() / 2.;
        if (panel.resolved)
          finer.push_back(panel);
        else if (panel.width() <= narrowest * panel.oldest)
          {
            const auto to = std::lower_bound(barriers.begin() + 1, barriers.end(), panel.oldest);
            for (const Panel &side : panels_at_singularity(kernel, panel, *(to - 1), *to))
              finer.push_back(side);
          }
        else
          {
            Panel younger = sample_panel(kernel, panel.youngest, middle);
            Panel older = sample_panel(kernel, middle, panel.oldest);
            if (is_noise(younger, panel) && is_noise(older, panel))
              younger.resolved = older.resolved = true;
            finer.insert(finer.end(), {younger, older});
          }
      }

      /** Round-off in the formula is small, and does not shrink with the panel. */
      bool
      is_noise(const Panel &half, const Panel &whole) const
      {
        return half.defect > whole.defect / 16. &&
               (half.defect <= 1e-11 * half.peak || half.defect * half.width() <= 1e-15 * mass);
      }

      const KernelFunction &kernel;
      const std::vector<double> &barriers;
      double mass;
      unsigned int budget;
    };

    /**
     * More panels would resolve an oscillation, but not a formula that loses its digits by
     * cancellation, as (1 - cos(age)) / age^2 does at the youngest ages. Accepts the latter.
     */
    void
    accept_cancellation(std::vector<Panel> &panels)
    {
      const double mass = total_mass(panels);
      double younger_mass = 0.;
      for (Panel &panel : panels)
        {
          const bool is_young =
            younger_mass <= 0.05 * mass && panel.oldest <= 0.05 * panels.back().oldest;
          if (panel.defect <= 1e-9 * panel.peak ||
              (is_young && panel.defect * panel.width() <= 1e-4 * mass))
            panel.resolved = true;
          younger_mass += panel.mass;
        }
    }
  } // namespace

  AgePartition
  partition_ages(const KernelFunction &kernel,
                 const double from,
                 const double to,
                 const PartitionEffort &effort)
  {
    const std::vector<double> switches = kernel.switches(from, to);
    std::vector<double> barriers{from};
    barriers.insert(barriers.end(), switches.begin(), switches.end());
    barriers.push_back(to);

    AgePartition partition;
    partition.last_switch = barriers[switches.size()];

    std::vector<Panel> seeds;
    if (from == 0.)
      {
        Panel first = panel_at_zero(kernel, barriers[1], effort.shortest);
        if (!first.law)
          {
            partition.smooth_age = first.oldest;
            const double unsearched = std::ldexp(to, -static_cast<int>(effort.searched_octaves));
            if (unsearched < first.oldest)
              first = panel_at_zero(kernel, unsearched, effort.shortest);
          }
        seeds.push_back(first);
      }
    if (seeds.empty() || seeds[0].oldest < to)
      {
        const std::vector<double> ends =
          close_in_on(kernel.bursts(from, to), seed_ends(seeds.empty() ? from : seeds[0].oldest, to,
                                                         switches, effort.searched_octaves));
        for (std::size_t i = 0; i + 1 < ends.size(); ++i)
          seeds.push_back(sample_panel(kernel, ends[i], ends[i + 1]));
      }

    const Refinement refinement(kernel, barriers, total_mass(seeds), effort.budget);
    for (const Panel &seed : seeds)
      refinement.append(seed, partition.panels);
    accept_cancellation(partition.panels);
    return partition;
  }
} // namespace hereditas
