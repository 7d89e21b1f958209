#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace hereditas::symbolic
{
  /** A mistake in the text of a formula. */
  class SyntaxError : public std::runtime_error
  {
  public:
    SyntaxError(const std::string &cause, const std::size_t offset)
      : std::runtime_error(cause)
      , offset(offset)
    {
    }

    std::size_t offset;
  };

  struct Token
  {
    enum class Kind
    {
      number,
      name,
      symbol,
      end
    };

    Kind kind;
    std::string text;
    std::size_t offset;
    double value = 0.;
  };

  /**
   * The tokens of @p text, and one of kind `end` after them. Only the language of equations has
   * square brackets and '='. Throws SyntaxError.
   */
  std::vector<Token>
  tokenize(const std::string &text, bool of_equations = false);
} // namespace hereditas::symbolic
