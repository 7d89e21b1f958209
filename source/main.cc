#include <hereditas/algebra/mpi.h>
#include <hereditas/base/error.h>
#include <hereditas/input/describe.h>
#include <hereditas/run/command_line.h>
#include <hereditas/run/program.h>
#include <hereditas/run/solve.h>
#include <hereditas/run/stability.h>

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
  validate_and_describe(const CommandLine &command, Log &log)
  {
    const Problem problem = read_and_warn(command, log);
    validate(problem, log);
    print("\n" + describe(problem) + "\n" + command.file.string() + " is valid.\n");
  }

  void
  dispatch(const CommandLine &command)
  {
    Log log(command.quiet);
    switch (command.task)
      {
        case CommandLine::Task::solve:
          return (command.resume ? resume : solve)(read_and_warn(command, log), log);
        case CommandLine::Task::validate:
          return validate_and_describe(command, log);
        case CommandLine::Task::stability:
          return print(stability_report(read_and_warn(command, log)));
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
