#include <hereditas/base/format.h>
#include <hereditas/base/mpi.h>
#include <hereditas/output/field_names.h>
#include <hereditas/output/files.h>
#include <hereditas/output/probe_plot.h>

#include "csv_rows.h"
#include "plot_thinning.h"

namespace hereditas
{
  namespace
  {
    /** More curves than this could not be told apart. */
    constexpr std::size_t most_probes = 14;

    /** Numbers stretches of increasing times that are short on linear and logarithmic axes. */
    class TimeBins
    {
    public:
      explicit TimeBins(const double end_time)
        : longest(end_time / 2000.)
      {
      }

      std::int64_t
      operator()(const double time)
      {
        if (time > edge)
          {
            edge = time + std::min(longest, time / 200.);
            ++bin;
          }
        return bin;
      }

    private:
      double longest;
      double edge = 0.;
      std::int64_t bin = 0;
    };

    std::vector<Plot::Curve>
    probe_curves(const Problem &problem, const std::size_t field)
    {
      std::vector<plotting::Thinning> probes(std::min(problem.output.probes.size(), most_probes));
      const std::size_t first_column = 1 + field * problem.output.probes.size();
      TimeBins bins(problem.time.end_time);
      plotting::for_each_row(problem.output.directory / "probes.csv", first_column + probes.size(),
                             [&](const std::vector<double> &row) {
                               const std::int64_t bin = bins(row[0]);
                               for (std::size_t p = 0; p < probes.size(); ++p)
                                 probes[p].add(bin, row[0], row[first_column + p]);
                             });

      std::vector<Plot::Curve> curves;
      for (std::size_t p = 0; p < probes.size(); ++p)
        {
          Plot::Curve &curve = curves.emplace_back(std::move(probes[p]).finish());
          curve.label = "probe " + std::to_string(p + 1) + " at ";
          for (unsigned int d = 0; d < problem.dimension; ++d)
            curve.label += (d == 0 ? "(" : ", ") + rounded_text(problem.output.probes[p][d], 4);
          curve.label += ")";
          curve.dashed = 2 * p >= most_probes;
        }
      return curves;
    }

    /** The first time at which a curve has covered a tenth of its range. */
    double
    first_change(const std::vector<Plot::Curve> &curves)
    {
      double time = INFINITY;
      for (const Plot::Curve &curve : curves)
        {
          const auto [lowest, highest] = std::minmax_element(curve.y.begin(), curve.y.end());
          for (std::size_t i = 0; i < curve.y.size() && curve.x[i] < time; ++i)
            if (std::abs(curve.y[i] - curve.y[0]) > (*highest - *lowest) / 10.)
              time = curve.x[i];
        }
      return time;
    }

    std::vector<Plot>
    plots_of_probes_and_steps(const Problem &problem)
    {
      const double end_time = problem.time.end_time;
      plotting::Thinning sizes;
      TimeBins bins(end_time);
      std::uint64_t n_steps = 0, n_early_steps = 0;
      plotting::for_each_row(problem.output.directory / "steps.csv", 3,
                             [&](const std::vector<double> &row) {
                               if (n_steps == 0)
                                 sizes.add(bins(0.), 0., row[2]);
                               sizes.add(bins(row[1]), row[1], row[2]);
                               ++n_steps;
                               n_early_steps += row[1] < end_time / 100. ? 1 : 0;
                             });

      const std::string title = problem.output.probes.size() > most_probes ?
                                  "The first " + std::to_string(most_probes) + " of " +
                                    std::to_string(problem.output.probes.size()) + " probes" :
                                  "Probes";
      std::vector<Plot> plots;
      double earliest_change = INFINITY;
      for (const std::string &name : shown_field_names(problem))
        {
          plots.push_back({title, {}, {name}, probe_curves(problem, plots.size())});
          earliest_change = std::min(earliest_change, first_change(plots.back().curves));
        }
      plots.push_back({"Steps", {}, {"step size", true}, {std::move(sizes).finish()}});

      // Every adaptive run starts with tiny steps, so the first time alone says nothing. Time is
      // logarithmic if both many steps and a visible change of the probes crowd at the start.
      for (Plot &plot : plots)
        plot.x = {"time t", 3 * n_early_steps > n_steps && earliest_change < end_time / 1000.};
      return plots;
    }
  } // namespace

  void
  write_probe_plot(const Problem &problem)
  {
    mpi::on_root([&] {
      if (!problem.output.probes.empty())
        replace_file(problem.output.directory / "probes.svg",
                     to_svg(plots_of_probes_and_steps(problem)));
    });
  }
} // namespace hereditas
