#pragma once

#include <map>
#include <string>
#include <vector>

/* What the reader can tell about a formula that only make_model() can parse. */
namespace hereditas::input
{
  /** Letters, digits and '_', with no digit in front. */
  bool
  is_name(const std::string &text);

  /** The names, numbers and other single characters of @p text, without its spaces. */
  std::vector<std::string>
  words_of(const std::string &text);

  bool
  has_word(const std::string &text, const std::string &word);

  /** @p text with even spaces, one spelling for each number, and values for the @p constants. */
  std::string
  canonical_words(const std::string &text, const std::map<std::string, double> &constants);
} // namespace hereditas::input
