#include <hereditas/algebra/mpi.h>
#include <hereditas/base/error.h>
#include <hereditas/input/describe.h>
#include <hereditas/run/command_line.h>
#include <hereditas/run/program.h>
#include <hereditas/run/shape_parameter.h>
#include <hereditas/run/simulation.h>

#include <iostream>

namespace
{
  using namespace hereditas;

  void
  print(const std::string &text)
  {
    if (mpi::is_root() && !(std::cout << text << std::flush))
      throw RunError("cannot write to standard output");
  }

  Problem
  read_and_warn(const CommandLine &command, Log &log)
  {
    Problem problem = command.read_problem();
    for (const std::string &warning : warnings(problem))
      log.warn(warning);
    return problem;
  }

  void
  validate(const CommandLine &command, Log &log)
  {
    const Problem problem = read_and_warn(command, log);
    const Simulation simulation(problem, log);
    print("\n" + describe(problem) + "\n" + command.file.string() + " is valid.\n");
  }

  /** A run writes parameters.prm, which must not be a file that the user typed. */
  void
  protect_input(const std::filesystem::path &file, const Problem &problem)
  {
    std::error_code error;
    const std::string heading =
      problem.used_parameters.substr(0, problem.used_parameters.find('\n'));
    if (std::filesystem::equivalent(file, problem.output.directory / "parameters.prm", error) &&
        read_file(file).rfind(heading, 0) != 0)
      throw InputError(file.string(),
                       "the run would overwrite this file with its own parameters.prm; rename it, "
                       "or choose another output directory");
  }

  void
  solve(const CommandLine &command, Log &log)
  {
    const Problem problem = read_and_warn(command, log);
    protect_input(command.file, problem);
    Simulation simulation(choose_shape_parameter(problem, log), log);
    if (command.resume)
      simulation.resume();
    else
      simulation.run();
  }

  void
  dispatch(const CommandLine &command)
  {
    Log log(command.quiet);
    switch (command.task)
      {
        case CommandLine::Task::solve:
          return solve(command, log);
        case CommandLine::Task::validate:
          return validate(command, log);
        case CommandLine::Task::stability:
          return;
        case CommandLine::Task::print_template:
          return print(parameter_template());
        case CommandLine::Task::print_manual:
          return print(parameter_manual());
        case CommandLine::Task::print_help:
          return print(CommandLine::help());
        case CommandLine::Task::print_version:
          return print("Hereditas " HEREDITAS_VERSION "\n");
      }
  }
} // namespace

int
main(int argc, char **argv)
{
  return run_program([&] { dispatch(CommandLine(argc, argv)); });
}
