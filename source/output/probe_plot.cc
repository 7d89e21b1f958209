#include <hereditas/algebra/mpi.h>
#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/output/files.h>
#include <hereditas/output/probe_plot.h>

#include <fstream>

#include "plot_thinning.h"

namespace hereditas
{
  namespace
  {
    /** More curves than this could not be told apart. */
    constexpr std::size_t most_probes = 14;

    /** Calls @p visit with the first @p n_columns numbers of each row that has them. */
    void
    for_each_row(const std::filesystem::path &path,
                 const std::size_t n_columns,
                 const std::function<void(const std::vector<double> &)> &visit)
    {
      std::ifstream file(path);
      if (!file)
        throw RunError("cannot read " + path.string());
      std::vector<double> row(n_columns);
      for (std::string line; std::getline(file, line);)
        {
          std::size_t n_read = 0;
          for (std::size_t start = 0; n_read < n_columns && start < line.size(); ++n_read)
            {
              const auto [end, error] =
                std::from_chars(&line[start], line.data() + line.size(), row[n_read]);
              if (error != std::errc())
                break;
              start = end - line.data() + 1;
            }
          if (n_read == n_columns)
            visit(row);
        }
    }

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
    probe_curves(const Problem &problem)
    {
      std::vector<plotting::Thinning> probes(std::min(problem.output.probes.size(), most_probes));
      TimeBins bins(problem.time.end_time);
      for_each_row(problem.output.directory / "probes.csv", 1 + probes.size(),
                   [&](const std::vector<double> &row) {
                     const std::int64_t bin = bins(row[0]);
                     for (std::size_t p = 0; p < probes.size(); ++p)
                       probes[p].add(bin, row[0], row[1 + p]);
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
      for_each_row(problem.output.directory / "steps.csv", 3, [&](const std::vector<double> &row) {
        if (n_steps == 0)
          sizes.add(bins(0.), 0., row[2]);
        sizes.add(bins(row[1]), row[1], row[2]);
        ++n_steps;
        n_early_steps += row[1] < end_time / 100. ? 1 : 0;
      });

      // Every adaptive run starts with tiny steps, so the first time alone says nothing. Time is
      // logarithmic if both many steps and a visible change of the probes crowd at the start.
      std::vector<Plot::Curve> probes = probe_curves(problem);
      const Plot::Axis time{"time t",
                            3 * n_early_steps > n_steps && first_change(probes) < end_time / 1000.};
      const std::string title = problem.output.probes.size() > most_probes ?
                                  "The first " + std::to_string(most_probes) + " of " +
                                    std::to_string(problem.output.probes.size()) + " probes" :
                                  "Probes";
      return {{title, time, {"u"}, std::move(probes)},
              {"Steps", time, {"step size", true}, {std::move(sizes).finish()}}};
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
