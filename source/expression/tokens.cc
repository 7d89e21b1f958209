#include "tokens.h"

#include <algorithm>
#include <charconv>
#include <string_view>

#include "vocabulary.h"

namespace hereditas::symbolic
{
  namespace
  {
    bool
    is_digit(const char c)
    {
      return c >= '0' && c <= '9';
    }

    bool
    is_name_character(const char c)
    {
      return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || is_digit(c);
    }

    bool
    is_beyond_ascii(const char c)
    {
      return static_cast<unsigned char>(c) > 0x7f;
    }

    template <typename Predicate>
    std::string
    run_of(const std::string &text, const std::size_t offset, const Predicate &belongs)
    {
      return {text.begin() + offset, std::find_if_not(text.begin() + offset, text.end(), belongs)};
    }

    Token
    read_number(const std::string &text, const std::size_t offset)
    {
      double value = 0.;
      const auto [end, status] = std::from_chars(&text[offset], text.data() + text.size(), value);
      if (status == std::errc::invalid_argument || *end == '.')
        throw SyntaxError("misplaced '.'", end - text.data());
      const std::string digits(&text[offset], end);
      if (status != std::errc())
        throw SyntaxError("the number " + digits + " is out of the range of double precision",
                          offset);
      return {Token::Kind::number, digits, offset, value};
    }

    std::string
    complaint_about_character(const std::string &text,
                              const std::size_t offset,
                              const bool of_equations)
    {
      const char c = text[offset];
      if (c == '=')
        return "'=' has no meaning in a formula; to compare, write '=='";
      if (std::string_view("[]{}").find(c) != std::string_view::npos)
        return std::string("unexpected '") + c +
               (of_equations ? "'; brackets are round, or square around a vector" :
                               "'; all brackets in a formula are round");
      if (is_beyond_ascii(c))
        return "unexpected '" + run_of(text, offset, is_beyond_ascii) +
               "'; formulas are written in ASCII";
      if (c < ' ' || c > '~')
        return "unexpected control character (code " + std::to_string(c) + ")";
      return std::string("unexpected '") + c + "'";
    }

    Token
    read_symbol(const std::string &text, const std::size_t offset, const bool of_equations)
    {
      std::string longest;
      if (std::string_view(of_equations ? "(),?:[]=" : "(),?:").find(text[offset]) !=
          std::string_view::npos)
        longest = text.substr(offset, 1);
      for (const Infix &infix : infix_operators())
        if (infix.symbol.size() > longest.size() &&
            text.compare(offset, infix.symbol.size(), infix.symbol) == 0)
          longest = infix.symbol;
      if (longest.empty())
        throw SyntaxError(complaint_about_character(text, offset, of_equations), offset);
      return {Token::Kind::symbol, longest, offset};
    }
  } // namespace

  std::vector<Token>
  tokenize(const std::string &text, const bool of_equations)
  {
    std::vector<Token> tokens;
    std::size_t offset = 0;
    while ((offset = text.find_first_not_of(" \t\r\n", offset)) != std::string::npos)
      {
        if (is_digit(text[offset]) || text[offset] == '.')
          tokens.push_back(read_number(text, offset));
        else if (is_name_character(text[offset]))
          tokens.push_back({Token::Kind::name, run_of(text, offset, is_name_character), offset});
        else
          tokens.push_back(read_symbol(text, offset, of_equations));
        offset += tokens.back().text.size();
      }
    tokens.push_back({Token::Kind::end, "", text.size()});
    return tokens;
  }
} // namespace hereditas::symbolic
