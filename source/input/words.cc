#include <hereditas/base/format.h>
#include <hereditas/input/words.h>

#include <algorithm>
#include <charconv>

#include "text.h"

namespace hereditas::input
{
  namespace
  {
    bool
    is_name_character(const char c)
    {
      return c == '_' || is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
    }

    bool
    starts_number(const char c)
    {
      return is_digit(c) || c == '.';
    }

    const char *
    end_of_word(const char *start, const char *end)
    {
      if (double value = 0.; starts_number(*start))
        return std::max(start + 1, std::from_chars(start, end, value).ptr);
      return std::max(start + 1, std::find_if_not(start, end, is_name_character));
    }
  } // namespace

  bool
  is_name(const std::string &text)
  {
    return !text.empty() && !is_digit(text.front()) &&
           std::all_of(text.begin(), text.end(), is_name_character);
  }

  std::vector<std::string>
  words_of(const std::string &text)
  {
    std::vector<std::string> words;
    const char *start = text.data(), *end = start + text.size();
    while ((start = std::find_if_not(start, end, is_space)) != end)
      start += words.emplace_back(start, end_of_word(start, end)).size();
    return words;
  }

  bool
  has_word(const std::string &text, const std::string &word)
  {
    const std::vector<std::string> words = words_of(text);
    return std::find(words.begin(), words.end(), word) != words.end();
  }

  std::string
  canonical_words(const std::string &text, const std::map<std::string, double> &constants)
  {
    std::vector<std::string> words = words_of(text);
    for (std::size_t i = 0; i < words.size(); ++i)
      {
        std::string &word = words[i];
        const bool is_called = i + 1 < words.size() && words[i + 1] == "(";
        if (const auto constant = constants.find(word); constant != constants.end() && !is_called)
          // In a kernel, age is the variable even if there is such a constant.
          word = (word == "age" ? word : "") + exact_text(constant->second);
        else if (double value = 0.;
                 starts_number(word.front()) &&
                 std::from_chars(word.data(), word.data() + word.size(), value).ec == std::errc())
          word = exact_text(value);
      }
    return joined(words, " ");
  }
} // namespace hereditas::input
