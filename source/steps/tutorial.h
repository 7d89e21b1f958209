#pragma once

#include <hereditas/algebra/mpi.h>
#include <hereditas/base/error.h>
#include <hereditas/input/describe.h>
#include <hereditas/output/files.h>
#include <hereditas/output/log.h>
#include <hereditas/output/plot.h>
#include <hereditas/run/command_line.h>
#include <hereditas/run/program.h>

namespace hereditas::steps
{
  /** What a tutorial program has around its mathematics: the parameter file, a log, and plots. */
  class Tutorial
  {
  public:
    /** The whole of a main() for the program called @p name. */
    static int
    main(const std::string &name, int argc, char **argv, void (&body)(Tutorial &))
    {
      return run_program([&] {
        const CommandLine command(argc, argv);
        const std::string usage =
          name + " prm/" + name + ".prm [--set \"ENTRY = VALUE\"]... [--output DIR] [--quiet]";
        if (command.task == CommandLine::Task::print_help)
          return Log().info("Usage: " + usage + "\nSee doc/" + name + ".md.");
        if (command.task != CommandLine::Task::solve || command.resume)
          throw InputError("that option belongs to hereditas; the usage here is " + usage);
        Tutorial tutorial(name, command);
        body(tutorial);
      });
    }

    /** The problem with further entries set, each written as for --set. */
    Problem
    problem_with(const std::vector<std::string> &entries) const
    {
      CommandLine changed = command;
      changed.overrides.insert(changed.overrides.end(), entries.begin(), entries.end());
      return changed.read_problem();
    }

    /** Refuses a file whose @p entry does not fit: "step-1 needs " and then @p what. */
    void
    require(const bool condition, const std::string &entry, const std::string &what) const
    {
      if (!condition)
        throw InputError(problem.origin(entry), name + " needs " + what);
    }

    /** Writes an SVG @p file to the output directory, and leaves the other files there alone. */
    void
    write(const std::string &file, const std::vector<Plot> &plots)
    {
      const std::filesystem::path &directory = problem.output.directory;
      mpi::on_root([&] {
        std::error_code error;
        std::filesystem::create_directories(directory, error);
        if (error)
          throw InputError(problem.origin("Output/Directory"),
                           "cannot create " + directory.string() + ": " + error.message());
        replace_file(directory / file, to_svg(plots));
      });
      log.info("The plot is in " + (directory / file).string());
    }

    const Problem problem;
    Log log;

  private:
    Tutorial(std::string name, const CommandLine &command)
      : problem(command.read_problem())
      , log(command.quiet)
      , name(std::move(name))
      , command(command)
    {
      for (const std::string &warning : warnings(problem))
        log.warn(warning);
    }

    const std::string name;
    const CommandLine command;
  };

  inline void
  add_point(Plot::Curve &curve, const double x, const double y)
  {
    curve.x.push_back(x);
    curve.y.push_back(y);
  }
} // namespace hereditas::steps
