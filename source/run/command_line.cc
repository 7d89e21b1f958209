#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>
#include <hereditas/base/spelling.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/run/command_line.h>

#include <functional>

namespace hereditas
{
  namespace
  {
    struct Option
    {
      std::string name;

      /** Empty if it takes none. */
      std::string argument;

      std::string help;
      std::function<void(CommandLine &, const std::string &)> apply;
    };

    Option
    task_option(const std::string &name, const std::string &help, const CommandLine::Task task)
    {
      return {name, "", help, [name, task](CommandLine &line, const std::string &) {
                // --help wins wherever it stands.
                if (line.task == CommandLine::Task::print_help)
                  return;
                if (line.task != CommandLine::Task::solve && line.task != task &&
                    task != CommandLine::Task::print_help)
                  throw InputError(name,
                                   "cannot be combined with the other task on this command line");
                line.task = task;
              }};
    }

    const std::vector<Option> &
    options()
    {
      using Task = CommandLine::Task;
      static const std::vector<Option> all = {
        {"--output", "DIR", "write the results to DIR (default: output/<name of the file>)",
         [](CommandLine &line, const std::string &value) { line.output = value; }},
        {"--set", "\"ENTRY = VALUE\"", "override an entry, as in --set \"Time/End time = 2\"",
         [](CommandLine &line, const std::string &value) { line.overrides.push_back(value); }},
        {"--resume", "", "carry on from the checkpoint in the output directory",
         [](CommandLine &line, const std::string &) { line.resume = true; }},
        {"--quiet", "", "print only warnings and errors",
         [](CommandLine &line, const std::string &) { line.quiet = true; }},
        task_option("--validate", "check everything and print the equation; solve nothing",
                    Task::validate),
        task_option("--stability", "report whether a linear delay problem is stable",
                    Task::stability),
        task_option("--template", "print a commented parameter file with every entry",
                    Task::print_template),
        task_option("--manual", "print the reference of all entries, in Markdown",
                    Task::print_manual),
        task_option("--help", "print this text", Task::print_help),
        task_option("--version", "print the version", Task::print_version)};
      return all;
    }

    const Option &
    find_option(const std::string &name)
    {
      std::vector<std::string> names;
      for (const Option &option : options())
        {
          if (option.name == name || (name == "-h" && option.name == "--help"))
            return option;
          names.push_back(option.name);
        }
      const std::optional<std::string> nearest = nearest_word(name, names);
      throw InputError(name, "unknown option; " +
                               (nearest ? "did you mean " + *nearest + "?" : "--help lists them"));
    }
  } // namespace

  CommandLine::CommandLine(const int argc, char **argv)
  {
    for (int i = 1; i < argc; ++i)
      {
        const std::string word = argv[i];
        if (word.rfind('-', 0) != 0)
          {
            if (!file.empty())
              throw InputError(word, "a second parameter file; give one, and put quotes around a "
                                     "name or a --set with spaces");
            file = word;
            continue;
          }
        const std::size_t equals = word.find('=');
        const Option &option = find_option(word.substr(0, equals));
        std::string value = equals != std::string::npos ? word.substr(equals + 1) : "";
        if (!option.argument.empty() && equals == std::string::npos && i + 1 < argc &&
            std::string(argv[i + 1]).rfind("--", 0) != 0)
          value = argv[++i];
        if (option.argument.empty() != value.empty())
          throw InputError(option.name, value.empty() ?
                                          "needs a value: " + option.name + " " + option.argument :
                                          "takes no value");
        option.apply(*this, value);
      }
    if (file.empty() && (task == Task::solve || task == Task::validate || task == Task::stability))
      throw InputError("no parameter file given; --help shows the usage, and --template prints a "
                       "file to start from");
    if (resume && task != Task::solve && task != Task::print_help)
      throw InputError("--resume", "goes only with solving");
  }

  std::string
  CommandLine::help()
  {
    std::string text =
      "Usage: hereditas case.prm [options]\n"
      "       mpirun -np N hereditas case.prm [options]\n\n"
      "Solves convection-diffusion-reaction equations with delays, memory integrals\n"
      "and Caputo time derivatives.\n\n";
    for (const Option &option : options())
      {
        std::string usage = "  " + option.name + " " + option.argument;
        usage.resize(25, ' ');
        text += usage + option.help + "\n";
      }
    return text + "\nExit status: 0 done, 1 failed or interrupted, 2 bad input.\n";
  }

  Problem
  CommandLine::read_problem() const
  {
    Problem problem;
    mpi::together([&] { problem = hereditas::read_problem(file, overrides); });
    if (output)
      {
        problem.output.directory = *output;
        problem.origins["Output/Directory"] = "--output";
      }
    return problem;
  }
} // namespace hereditas
