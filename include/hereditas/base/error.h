#pragma once

#include <stdexcept>
#include <string>

namespace hereditas
{
  /** Something the user wrote is wrong. The programs exit with status 2. */
  class InputError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;

    /** @p origin reads like "case.prm:12: Equation/Source". */
    InputError(const std::string &origin, const std::string &cause)
      : std::runtime_error(origin.empty() ? cause : origin + ": " + cause)
    {
    }
  };

  /** A run cannot go on. The programs exit with status 1. */
  class RunError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /** A formula gave NaN or infinity: bad input before the first step, a failed run after it. */
  class FormulaError : public RunError
  {
  public:
    using RunError::RunError;
  };
} // namespace hereditas
