#pragma once

#include <hereditas/input/problem.h>

namespace hereditas
{
  /** The arguments of `hereditas`, which the tutorial programs share. */
  struct CommandLine
  {
    enum class Task
    {
      solve,
      validate,
      stability,
      print_template,
      print_manual,
      print_help,
      print_version
    };

    /** Throws InputError. */
    CommandLine(int argc, char **argv);

    static std::string
    help();

    /** Reads the file with the overrides and the output directory. */
    Problem
    read_problem() const;

    Task task = Task::solve;
    std::filesystem::path file;
    std::optional<std::filesystem::path> output;
    std::vector<std::string> overrides;
    bool resume = false;
    bool quiet = false;
  };
} // namespace hereditas
