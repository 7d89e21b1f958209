#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>
#include <hereditas/input/describe.h>
#include <hereditas/mesh/mesh_file_checks.h>
#include <hereditas/model/model.h>
#include <hereditas/run/command_line.h>
#include <hereditas/run/program.h>
#include <hereditas/run/solve.h>
#include <hereditas/stability/stability.h>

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
    for (const std::string &warning : input_warnings(problem))
      log.warn(warning);
    return problem;
  }

  std::vector<UnderstoodField>
  understood_fields(const Problem &problem)
  {
    const Model model = make_model(problem);
    std::vector<UnderstoodField> fields(problem.fields.size());
    for (std::size_t f = 0; f < fields.size(); ++f)
      {
        const FieldModel &field = model.fields[f];
        // Where no condition applies, the model has a part of its own in the name of the field.
        const bool takes_conditions = field.boundary.front().origin != problem.fields[f].origin;
        fields[f] = {field.equation_text, takes_conditions ? field.flux_text : "",
                     field.start == FieldModel::Start::solved};
      }
    return fields;
  }

  void
  validate_and_describe(const CommandLine &command, Log &log)
  {
    const Problem problem = read_and_warn(command, log);
    validate(problem, log);
    print("\n" + describe(problem, understood_fields(problem)) + "\n" + command.file.string() +
          " is valid.\n");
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
