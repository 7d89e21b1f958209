#pragma once

#include <string>
#include <vector>

namespace hereditas::input
{
  enum class Keyword
  {
    set,
    subsection,
    end,
    include
  };

  /** One line of a parameter file, with the lines that continue it and without its comment. */
  struct Statement
  {
    Keyword keyword;
    std::string argument;

    /** "case.prm:12" */
    std::string location;
  };

  /** Splits the @p bytes of @p file, in any encoding that decode() knows. Throws InputError. */
  std::vector<Statement>
  split_statements(const std::string &bytes, const std::string &file);
} // namespace hereditas::input
