#include <hereditas/algebra/mpi.h>
#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/base/timing.h>
#include <hereditas/output/results.h>

#include <cassert>

namespace hereditas
{
  namespace
  {
    constexpr std::array table_names = {"probes.csv", "statistics.csv", "steps.csv"};
  }

  Results::Results(const Problem &problem, const Space &space)
    : problem(problem)
    , space(space)
    , probe_values(space, problem.output.probes, problem.origin("Output/Probes"))
    , norms(space)
  {
  }

  void
  Results::check_exact_solution(const Vector &any_solution) const
  {
    if (!problem.equation.exact_solution)
      return;
    const Stopwatch stopwatch(Activity::output);
    const Expression &exact = *problem.equation.exact_solution;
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
      norms.l2_error(any_solution, exact, suspect);
    norms.l2_error(any_solution, exact, problem.time.end_time);
  }

  void
  Results::open()
  {
    const Stopwatch stopwatch(Activity::output);
    mpi::on_root([&] {
      for (std::size_t i = 0; i < tables.size(); ++i)
        tables[i].emplace(problem.output.directory / table_names[i], written.table_sizes[i]);
    });
    if (problem.output.write_vtu)
      fields.emplace(space, problem.equation.exact_solution, problem.output.directory);
  }

  void
  Results::start()
  {
    open();
    std::string probe_columns = "time";
    for (std::size_t p = 1; p <= problem.output.probes.size(); ++p)
      probe_columns += ",probe_" + std::to_string(p);
    write_row(probes, probe_columns, {});
    write_row(statistics,
              std::string("time,integral,l2_norm,minimum,maximum") +
                (problem.equation.exact_solution ? ",error_l2,error_h1,error_max" : ""),
              {});
    write_row(steps, "step,time,step_size,order,stored_vectors", {});
  }

  void
  Results::resume(const Position &position, Log &log)
  {
    mpi::on_root([&] {
      for (std::size_t i = 0; i < tables.size(); ++i)
        {
          const std::filesystem::path file = problem.output.directory / table_names[i];
          std::error_code error;
          if (std::filesystem::file_size(file, error) < position.table_sizes[i] || error)
            throw InputError(file.string(), "is missing, or shorter than when the checkpoint was "
                                            "written; restore it, or run without --resume");
        }
    });
    written = position;
    open();
    if (fields)
      fields->resume(written.frame_times, written.frame_checksums, log);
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

  void
  Results::write_probes(const double time, const Combination &solution)
  {
    const Stopwatch stopwatch(Activity::output);
    write_row(probes, exact_text(time), probe_values(solution));
  }

  void
  Results::write_frame(const double time, const Vector &solution)
  {
    const Stopwatch stopwatch(Activity::output);
    assert((written.frame_times.empty() || time > written.frame_times.back()) &&
           "frames come in the order of their times");
    const Norms::Statistics figures = norms.statistics(solution);
    std::vector<double> row{figures.integral, figures.l2_norm, figures.minimum, figures.maximum};
    if (problem.equation.exact_solution)
      {
        errors = norms.errors(solution, *problem.equation.exact_solution, time);
        row.insert(row.end(), {errors->l2, errors->h1(), errors->maximum});
      }
    written.frame_checksums.push_back(fields ? fields->write(time, solution) : 0);
    write_row(statistics, exact_text(time), row);
    written.frame_times.push_back(time);
  }

  Results::Position
  Results::flush(const bool durable)
  {
    const Stopwatch stopwatch(Activity::output);
    if (fields)
      fields->write_index();
    if (fields && durable)
      fields->sync();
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
