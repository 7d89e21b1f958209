#include "text.h"

#include <hereditas/base/spelling.h>

#include <algorithm>
#include <cassert>
#include <utility>

namespace hereditas::input
{
  namespace
  {
    using Pairs = std::vector<std::pair<std::string_view, std::string_view>>;

    /** No-break, fixed-width and invisible spaces; the byte-order mark is one of the last. */
    const Pairs &
    typographic_spaces()
    {
      static const Pairs table{{"\u00A0", " "}, {"\u2002", " "}, {"\u2003", " "}, {"\u2004", " "},
                               {"\u2005", " "}, {"\u2006", " "}, {"\u2007", " "}, {"\u2008", " "},
                               {"\u2009", " "}, {"\u200A", " "}, {"\u202F", " "}, {"\u205F", " "},
                               {"\u3000", " "}, {"\u00AD", ""},  {"\u200B", ""},  {"\u200C", ""},
                               {"\u200D", ""},  {"\u200E", ""},  {"\u200F", ""},  {"\u2060", ""},
                               {"\uFEFF", ""}};
      return table;
    }

    const Pairs &
    typographic_operators()
    {
      static const Pairs table{{"\u2212", "-"},  {"\u2010", "-"}, {"\u2011", "-"}, {"\u2012", "-"},
                               {"\u2013", "-"},  {"\u2014", "-"}, {"\uFF0D", "-"}, {"\u00D7", "*"},
                               {"\u00B7", "*"},  {"\u22C5", "*"}, {"\u2217", "*"}, {"\u00F7", "/"},
                               {"\u2264", "<="}, {"\u2265", ">="}};
      return table;
    }

    const Pairs &
    quotation_marks()
    {
      static const Pairs table{{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}, {"„", "“"}};
      return table;
    }

    /** The pair whose first half @p text starts with, or nullptr. */
    const Pairs::value_type *
    pair_at_start(const std::string_view text, const Pairs &table)
    {
      for (const auto &pair : table)
        if (starts_with(text, pair.first))
          return &pair;
      return nullptr;
    }

    /** Moves the first character of @p rest to @p result, in the form that @p table gives it. */
    void
    translate_one(std::string_view &rest, const Pairs &table, std::string &result)
    {
      const bool is_ascii = static_cast<unsigned char>(rest.front()) < 0x80;
      if (const auto *pair = is_ascii ? nullptr : pair_at_start(rest, table))
        {
          result += pair->second;
          rest.remove_prefix(pair->first.size());
          return;
        }
      result += is_space(rest.front()) ? ' ' : rest.front();
      rest.remove_prefix(1);
    }

    std::string
    translated(std::string_view text, const Pairs &table)
    {
      std::string result;
      while (!text.empty())
        translate_one(text, table, result);
      return result;
    }

    /** The length of the quotation that @p text starts with, or 0 if it is never closed. */
    std::size_t
    quotation_length(const std::string_view text, const Pairs::value_type &marks)
    {
      const auto &[opening, closing] = marks;
      std::size_t end = opening.size();
      while ((end = text.find(closing, end)) != std::string_view::npos)
        {
          end += closing.size();
          if (!starts_with(text.substr(end), closing))
            return end;
          end += closing.size();
        }
      return 0;
    }
  } // namespace

  bool
  is_space(const char c)
  {
    return c == ' ' || (c >= '\t' && c <= '\r');
  }

  bool
  is_control(const char c)
  {
    return static_cast<unsigned char>(c) < ' ';
  }

  bool
  is_digit(const char c)
  {
    return c >= '0' && c <= '9';
  }

  bool
  starts_with(const std::string_view text, const std::string_view start)
  {
    return text.substr(0, start.size()) == start;
  }

  std::string
  trimmed(std::string_view text)
  {
    while (!text.empty() && is_space(text.front()))
      text.remove_prefix(1);
    while (!text.empty() && is_space(text.back()))
      text.remove_suffix(1);
    return std::string(text);
  }

  std::string
  replaced(std::string_view text, const std::string_view from, const std::string_view to)
  {
    assert(!from.empty() && "there is something to replace");
    std::string result;
    for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from))
      {
        result.append(text.substr(0, at)).append(to);
        text.remove_prefix(at + from.size());
      }
    return result.append(text);
  }

  std::string
  plain_text(const std::string_view text)
  {
    return trimmed(translated(translated(text, typographic_spaces()), typographic_operators()));
  }

  std::string
  folded(const std::string_view text)
  {
    std::string result;
    for (const char c : plain_text(text))
      if (c != ' ' || result.back() != ' ')
        result += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return result;
  }

  std::string
  without_comment(std::string_view line)
  {
    std::string result;
    bool quote_seen = false;
    while (!line.empty() && line.front() != '#')
      {
        // A quote counts only where a value can start, so that an apostrophe opens nothing.
        const bool may_open =
          !quote_seen && !result.empty() && (result.back() == ' ' || result.back() == '=');
        if (const auto *marks = may_open ? pair_at_start(line, quotation_marks()) : nullptr)
          {
            const std::size_t length = quotation_length(line, *marks);
            result += line.substr(0, length);
            line.remove_prefix(length);
            quote_seen = true;
          }
        else
          translate_one(line, typographic_spaces(), result);
      }
    return trimmed(result);
  }

  std::string
  unquoted(const std::string_view text)
  {
    if (const auto *marks = pair_at_start(text, quotation_marks()))
      {
        const std::string_view rest = text.substr(marks->first.size());
        const std::string closing(marks->second);
        if (rest.size() >= closing.size() && rest.substr(rest.size() - closing.size()) == closing)
          return replaced(rest.substr(0, rest.size() - closing.size()), closing + closing, closing);
      }
    return std::string(text);
  }

  std::string
  protected_path(const std::string &path)
  {
    const bool survives = without_comment(path) == path &&
                          path.find_first_of("\\\"'") == std::string::npos &&
                          pair_at_start(path, quotation_marks()) == nullptr;
    return survives ? path : '"' + replaced(path, "\"", "\"\"") + '"';
  }

  std::vector<std::string>
  split_list(const std::string_view text, const char separator)
  {
    std::vector<std::string> items;
    std::size_t start = 0;
    int depth = 0;
    for (std::size_t i = 0; i < text.size(); ++i)
      {
        depth += (text[i] == '(') - (text[i] == ')');
        if (text[i] == separator && depth == 0)
          {
            items.push_back(trimmed(text.substr(start, i - start)));
            start = i + 1;
          }
      }
    if (std::string last = trimmed(text.substr(start)); !last.empty())
      items.push_back(std::move(last));
    return items;
  }

  std::string
  joined(const std::vector<std::string> &items, const std::string_view separator)
  {
    std::string result;
    for (std::size_t i = 0; i < items.size(); ++i)
      result.append(i == 0 ? "" : separator).append(items[i]);
    return result;
  }

  std::string
  alternatives(std::vector<std::string> items)
  {
    if (items.size() < 2)
      return joined(items, "");
    const std::string last = items.back();
    items.pop_back();
    return joined(items, ", ") + " or " + last;
  }

  std::string
  shortened(const std::string_view text, std::size_t longest)
  {
    if (text.size() <= longest)
      return std::string(text);
    // Do not cut a UTF-8 character in two.
    while (longest > 0 && (static_cast<unsigned char>(text[longest]) & 0xC0) == 0x80)
      --longest;
    return std::string(text.substr(0, longest)) + "...";
  }

  std::string
  in_quotes(const std::string_view text, const std::size_t longest)
  {
    return "'" + shortened(text, longest) + "'";
  }

  std::string
  suggestion(const std::string &word, const std::vector<std::string> &names)
  {
    if (const std::optional<std::string> nearest = nearest_word(word, names))
      return "; did you mean '" + *nearest + "'?";
    return names.empty() ? "" : "; expected " + alternatives(names);
  }
} // namespace hereditas::input
