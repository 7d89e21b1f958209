#include "plot_text.h"

#include <boost/locale/utf.hpp>

namespace hereditas::plotting
{
  namespace
  {
    double
    width(const char32_t code)
    {
      const auto is_one_of = [&](const std::u32string_view set) {
        return set.find(code) != std::u32string_view::npos;
      };
      if (code >= 0x2E80 || is_one_of(U"mwMW@%"))
        return 1.;
      if (is_one_of(U" .,:;'!|()[]ijlftr"))
        return 0.36;
      return code >= 'A' && code <= 'Z' ? 0.72 : 0.61;
    }
  } // namespace

  std::vector<Character>
  printable_characters(const std::string_view text)
  {
    std::vector<Character> characters;
    for (const char *start = text.data(), *end = start + text.size(); start != end;)
      {
        const char *next = start;
        const char32_t code = boost::locale::utf::utf_traits<char>::decode(next, end);
        if (code > 0x10FFFF || code == 0xFFFE || code == 0xFFFF)
          {
            characters.push_back({0xFFFD, "\uFFFD"});
            next = code > 0x10FFFF ? start + 1 : next;
          }
        else if (code < 0x20 || (code >= 0x7F && code < 0xA0))
          characters.push_back({' ', " "});
        else
          characters.push_back({code, {start, static_cast<std::size_t>(next - start)}});
        start = next;
      }
    return characters;
  }

  std::string
  to_xml(const std::string_view text, const double room)
  {
    const bool fits = text_width(text) <= room;
    std::string xml;
    double used = 0.;
    for (const auto &[code, bytes] : printable_characters(text))
      {
        used += width(code);
        if (!fits && used + 1. > room)
          return xml + "\u2026";
        xml += code == '&' ? "&amp;" : code == '<' ? "&lt;" : code == '>' ? "&gt;" : bytes;
      }
    return xml;
  }

  double
  text_width(const std::string_view text)
  {
    double sum = 0.;
    for (const Character &character : printable_characters(text))
      sum += width(character.code);
    return sum;
  }
} // namespace hereditas::plotting
