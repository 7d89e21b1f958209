#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/base/mpi.h>
#include <hereditas/base/timing.h>
#include <hereditas/output/field_names.h>
#include <hereditas/output/results.h>

#include <cassert>

namespace hereditas
{
  namespace
  {
    constexpr std::array table_names = {"probes.csv", "statistics.csv", "steps.csv",
                                        "profiles.csv"};
  }

  Results::Results(const Problem &problem, const Space &space)
    : errors(space.model.n_shown_fields())
    , problem(problem)
    , space(space)
    , probe_values(space, problem.output.probes, problem.origin("Output/Probes"))
    , norms(space)
  {
  }

  void
  Results::check_exact_solutions(const OwnedVector &any_solution) const
  {
    const Stopwatch stopwatch(Activity::output);
    for (std::size_t f = 0; f < space.model.n_shown_fields(); ++f)
      if (const std::optional<Expression> &exact = space.model.fields[f].exact_solution)
        check_exact_solution(*exact, space.field_part(any_solution, f));
  }

  void
  Results::check_exact_solution(const Expression &exact, const OwnedVector &any_field) const
  {
    for (unsigned int d = 0; d < problem.dimension; ++d)
      exact.derivative(variables::x + d);

    // The norms of all frames would cost too much here. A few points choose the times to look at.
    const Space::Samples samples = space.sample_cells(50);
    const std::vector<double> &times = problem.output.times;
    std::vector<double> values(times.size());
    double suspect = problem.time.end_time;
    for (std::size_t p = 0; p < samples.points.size(); ++p)
      {
        Arguments arguments;
        for (unsigned int d = 0; d < problem.dimension; ++d)
          arguments.set(variables::x + d, samples.points[p][d]);
        arguments.set(variables::material, samples.materials.empty() ? 0. : samples.materials[p]);
        exact.evaluate(arguments.set_array(variables::t, times.data()), times.size(),
                       values.data());
        for (std::size_t i = 0; i < times.size(); ++i)
          if (!std::isfinite(values[i]))
            suspect = std::min(suspect, times[i]);
      }
    suspect = mpi::min(suspect);
    if (suspect < problem.time.end_time)
      norms.l2_error(any_field, exact, suspect);
    norms.l2_error(any_field, exact, problem.time.end_time);
  }

  void
  Results::open()
  {
    const Stopwatch stopwatch(Activity::output);
    const bool has_profiles = problem.dimension == 1;
    mpi::on_root([&] {
      for (const Table table : order_of_completion)
        if (table != profiles || has_profiles)
          tables[table].emplace(problem.output.directory / table_names[table],
                                written.table_sizes[table]);
    });
    if (problem.output.write_vtu || has_profiles)
      display_mesh.emplace(space);
    if (problem.output.write_vtu)
      frames.emplace(space, *display_mesh, problem.output.directory);
    if (has_profiles)
      {
        profile_text.emplace(space, *display_mesh);
        write_text(profiles, written.table_sizes[profiles] == 0 ? profile_text->heading() : "");
      }
  }

  void
  Results::start()
  {
    open();
    std::string probe_columns = "time", statistics_columns = "time";
    for (std::size_t f = 0; f < space.model.n_shown_fields(); ++f)
      {
        for (std::size_t p = 1; p <= problem.output.probes.size(); ++p)
          probe_columns += "," + column_name(problem, f, "probe_" + std::to_string(p));
        for (const char *column : {"integral", "l2_norm", "minimum", "maximum"})
          statistics_columns += "," + column_name(problem, f, column);
        if (space.model.fields[f].exact_solution)
          for (const char *column : {"error_l2", "error_h1", "error_max"})
            statistics_columns += "," + column_name(problem, f, column);
      }
    write_row(probes, probe_columns, {});
    write_row(statistics, statistics_columns, {});
    write_row(steps, "step,time,step_size,order,stored_vectors", {});
  }

  void
  Results::resume(const Position &position, Log &log)
  {
    mpi::on_root([&] {
      for (std::size_t i = 0; i < std::min(tables.size(), position.table_sizes.size()); ++i)
        {
          if (i == profiles && problem.dimension > 1)
            continue;
          const std::filesystem::path file = problem.output.directory / table_names[i];
          std::error_code error;
          if (std::filesystem::file_size(file, error) < position.table_sizes[i] || error)
            throw InputError(file.string(), "is missing, or shorter than when the checkpoint was "
                                            "written; restore it, or run without --resume");
        }
    });
    if (problem.dimension == 1 && position.table_sizes.size() <= profiles)
      log.info("The stopped run wrote no profiles.csv, so that starts with the next output time");
    written = position;
    written.table_sizes.resize(tables.size());
    open();
    if (frames)
      frames->resume(written.frame_times, written.frame_checksums, log);
  }

  void
  Results::write_text(const Table table, const std::string &text)
  {
    mpi::on_root([&] { tables[table]->write(text); });
  }

  void
  Results::write_row(const Table table, std::string row, const std::vector<double> &values)
  {
    mpi::together([&] {
      if (!tables[table])
        return;
      for (const double value : values)
        row += "," + exact_text(value);
      tables[table]->write(row + "\n");
    });
  }

  void
  Results::write_step(const std::uint64_t number,
                      const double time,
                      const double size,
                      const unsigned int order,
                      const std::size_t stored_vectors)
  {
    const Stopwatch stopwatch(Activity::output);
    write_row(steps,
              std::to_string(number) + "," + exact_text(time) + "," + exact_text(size) + "," +
                std::to_string(order) + "," + std::to_string(stored_vectors),
              {});
  }

  std::vector<double>
  Results::probes_of_all_fields(const Combination &solution) const
  {
    if (space.model.fields.size() == 1 || problem.output.probes.empty())
      return probe_values(solution);
    OwnedVector all_fields(space.layout().n_owned() * space.model.fields.size());
    solution.evaluate(all_fields);
    std::vector<double> row;
    for (std::size_t f = 0; f < space.model.n_shown_fields(); ++f)
      for (const double value : probe_values(space.field_part(all_fields, f)))
        row.push_back(value);
    return row;
  }

  void
  Results::write_probes(const double time, const Combination &solution)
  {
    const Stopwatch stopwatch(Activity::output);
    write_row(probes, exact_text(time), probes_of_all_fields(solution));
  }

  void
  Results::write_frame(const double time, const OwnedVector &solution)
  {
    const Stopwatch stopwatch(Activity::output);
    assert((written.frame_times.empty() || time > written.frame_times.back()) &&
           "frames come in the order of their times");
    std::vector<double> row;
    for (std::size_t f = 0; f < space.model.n_shown_fields(); ++f)
      {
        const OwnedVector field = space.field_part(solution, f);
        const Norms::Statistics figures = norms.statistics(field);
        row.insert(row.end(),
                   {figures.integral, figures.l2_norm, figures.minimum, figures.maximum});
        if (const std::optional<Expression> &exact = space.model.fields[f].exact_solution)
          {
            const Norms::Errors &found = errors[f].emplace(norms.errors(field, *exact, time));
            row.insert(row.end(), {found.l2, found.h1(), found.maximum});
          }
      }
    written.frame_checksums.push_back(frames ? frames->write(time, solution) : 0);
    if (profile_text)
      write_text(profiles, profile_text->rows(time, solution));
    write_row(statistics, exact_text(time), row);
    written.frame_times.push_back(time);
  }

  Results::Position
  Results::flush(const bool durable)
  {
    const Stopwatch stopwatch(Activity::output);
    if (frames)
      frames->write_index();
    if (frames && durable)
      frames->sync();
    mpi::together([&] {
      for (const Table table : order_of_completion)
        if (tables[table])
          {
            tables[table]->flush(durable);
            written.table_sizes[table] = tables[table]->size();
          }
      if (durable && mpi::is_root())
        sync_to_disk(problem.output.directory / "parameters.prm");
      if (durable)
        sync_to_disk(problem.output.directory);
    });
    return written;
  }

  void
  Results::close(const bool durable)
  try
    {
      flush(durable);
      mpi::on_root([&] {
        for (const Table table : order_of_completion)
          if (tables[table])
            tables[table]->close();
      });
    }
  catch (const RunError &)
    {
      // Without the last line feed of its statistics, the run does not pass for complete.
      if (tables[statistics])
        {
          const std::uint64_t size = tables[statistics]->size();
          tables[statistics].reset();
          const std::filesystem::path file = problem.output.directory / table_names[statistics];
          if (std::error_code error; std::filesystem::file_size(file, error) == size)
            std::filesystem::resize_file(file, size - 1, error);
        }
      throw;
    }

  bool
  results_are_complete(const Problem &problem)
  {
    const std::string table = read_file(problem.output.directory / table_names[1]);
    return table.find("\n" + exact_text(problem.time.end_time) + ",") != std::string::npos &&
           table.back() == '\n';
  }
} // namespace hereditas
