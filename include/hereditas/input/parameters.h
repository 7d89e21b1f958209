#pragma once

#include <hereditas/input/problem.h>

namespace dealii
{
  class ParameterHandler;
}

/* For programs with a ParameterHandler of their own, which must be outside every subsection. */
namespace hereditas
{
  /**
   * Declares every entry with its default, pattern and documentation. Numbered subsections, such as
   * "Delay 1", are declared by read_parameters() as it meets them.
   */
  void
  declare_parameters(dealii::ParameterHandler &prm);

  /**
   * Reads @p file and the @p overrides into @p prm as read_problem() does, and returns the checked
   * problem. Entries that the caller has declared are read too. An entry that is not given keeps
   * the value that it has in @p prm. Throws InputError.
   *
   * Afterwards `prm.get({"Time"}, "End time")` is the text of that entry, and a choice has its
   * declared spelling. Any number may be a formula, so get_double() and get_integer() work only
   * where the text is a plain number; the Problem always has the value.
   */
  Problem
  read_parameters(dealii::ParameterHandler &prm,
                  const std::filesystem::path &file,
                  const std::vector<std::string> &overrides = {});
} // namespace hereditas
