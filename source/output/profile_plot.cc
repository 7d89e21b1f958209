#include <hereditas/base/format.h>
#include <hereditas/base/mpi.h>
#include <hereditas/output/field_names.h>
#include <hereditas/output/files.h>
#include <hereditas/output/plot.h>
#include <hereditas/output/profile_plot.h>

#include <set>

#include "csv_rows.h"

namespace hereditas
{
  namespace
  {
    /** The start, the end and frames evenly between them: as many as a plot has colours. */
    std::set<double>
    drawn_times(const std::vector<double> &output_times)
    {
      constexpr std::size_t n_intervals = 6;
      std::set<double> times{0.};
      for (std::size_t k = 1; k <= n_intervals; ++k)
        times.insert(output_times[(k * output_times.size() - 1) / n_intervals]);
      return times;
    }

    std::vector<Plot>
    plots_of_profiles(const Problem &problem, const std::filesystem::path &table)
    {
      std::vector<Plot> plots;
      for (const std::string &name : shown_field_names(problem))
        plots.push_back({"Profiles of " + name, {"x"}, {name}, {}});

      const std::set<double> times = drawn_times(problem.output.times);
      double latest = -1.;
      plotting::for_each_row(table, 2 + plots.size(), [&](const std::vector<double> &row) {
        if (times.count(row[0]) == 0)
          return;
        for (std::size_t f = 0; f < plots.size(); ++f)
          {
            std::vector<Plot::Curve> &curves = plots[f].curves;
            if (row[0] != latest)
              curves.push_back({"t = " + rounded_text(row[0], 4), {}, {}});
            curves.back().x.push_back(row[1]);
            curves.back().y.push_back(row[2 + f]);
          }
        latest = row[0];
      });
      return plots;
    }
  } // namespace

  void
  write_profile_plot(const Problem &problem)
  {
    mpi::on_root([&] {
      const std::filesystem::path table = problem.output.directory / "profiles.csv";
      if (std::error_code error; problem.dimension == 1 && std::filesystem::exists(table, error))
        replace_file(problem.output.directory / "profiles.svg",
                     to_svg(plots_of_profiles(problem, table)));
    });
  }
} // namespace hereditas
