#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hereditas::input
{
  bool
  is_space(char c);

  bool
  is_control(char c);

  bool
  is_digit(char c);

  bool
  starts_with(std::string_view text, std::string_view start);

  std::string
  trimmed(std::string_view text);

  std::string
  replaced(std::string_view text, std::string_view from, std::string_view to);

  /** Trims @p text and gives typographic spaces, dashes and operators their ASCII forms. */
  std::string
  plain_text(std::string_view text);

  /** The form in which names are compared: plain, in lower case, with single spaces. */
  std::string
  folded(std::string_view text);

  /** Trims @p line, drops its comment and makes its spaces plain, but leaves a quoted value be. */
  std::string
  without_comment(std::string_view line);

  /** Removes straight or curly quotes around @p text. Inside them a doubled quote is one quote. */
  std::string
  unquoted(std::string_view text);

  /** The text from which without_comment() and unquoted() recover @p path. */
  std::string
  protected_path(const std::string &path);

  /** The trimmed items between the separators outside parentheses. One may trail the last item. */
  std::vector<std::string>
  split_list(std::string_view text, char separator);

  std::string
  joined(const std::vector<std::string> &items, std::string_view separator);

  /** "a, b or c" */
  std::string
  alternatives(std::vector<std::string> items);

  /** The user's @p text for a message: cut off if it is long. */
  std::string
  shortened(std::string_view text, std::size_t longest = 60);

  /** As shortened(), in quotes. */
  std::string
  in_quotes(std::string_view text, std::size_t longest = 60);

  /** "; did you mean 'x'?" if one of @p names is near @p word, otherwise a list of them all. */
  std::string
  suggestion(const std::string &word, const std::vector<std::string> &names);
} // namespace hereditas::input
