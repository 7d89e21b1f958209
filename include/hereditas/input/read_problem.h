#pragma once

#include <hereditas/input/problem.h>

namespace hereditas
{
  /**
   * Reads and checks a parameter file. Each of @p overrides reads "Time/End time = 2" and replaces
   * or adds an entry. Throws InputError.
   */
  Problem
  read_problem(const std::filesystem::path &file, const std::vector<std::string> &overrides = {});

  /** As read_problem(), for the @p text of a file called @p file, which need not exist. */
  Problem
  parse_problem(const std::string &text,
                const std::vector<std::string> &overrides = {},
                const std::filesystem::path &file = "problem.prm");
} // namespace hereditas
