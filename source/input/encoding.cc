#include <hereditas/base/error.h>
#include <hereditas/input/encoding.h>

#include <boost/locale/encoding_utf.hpp>

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>

#include "text.h"

namespace hereditas::input
{
  namespace
  {
    namespace utf = boost::locale::utf;
    using namespace std::string_view_literals;

    struct WideEncoding
    {
      std::string_view byte_order_mark;
      bool big_endian;

      std::size_t
      unit_size() const
      {
        return byte_order_mark.size();
      }
    };

    constexpr WideEncoding utf16_le{"\xFF\xFE"sv, false}, utf16_be{"\xFE\xFF"sv, true},
      utf32_le{"\xFF\xFE\0\0"sv, false}, utf32_be{"\0\0\xFE\xFF"sv, true};

    std::optional<WideEncoding>
    wide_encoding(const std::string &bytes)
    {
      for (const WideEncoding &encoding : {utf32_le, utf32_be, utf16_le, utf16_be})
        if (starts_with(bytes, encoding.byte_order_mark))
          return encoding;

      // Without a mark, UTF-16 shows in the zero half of each ASCII character.
      std::array<std::size_t, 2> zeros{};
      for (std::size_t i = 0; i < bytes.size(); ++i)
        zeros[i % 2] += bytes[i] == '\0';
      if (std::max(zeros[0], zeros[1]) <= bytes.size() / 8)
        return std::nullopt;
      return zeros[0] > zeros[1] ? utf16_be : utf16_le;
    }

    template <typename Unit>
    std::string
    from_wide(const std::string &bytes, const bool big_endian, const std::string &file)
    {
      constexpr std::size_t size = sizeof(Unit);
      std::basic_string<Unit> units((bytes.size() + size - 1) / size, 0);
      for (std::size_t i = 0; i < bytes.size(); ++i)
        {
          const std::size_t rank = big_endian ? size - 1 - i % size : i % size;
          units[i / size] |= char32_t{static_cast<unsigned char>(bytes[i])} << (8 * rank);
        }
      try
        {
          return boost::locale::conv::utf_to_utf<char>(units, boost::locale::conv::stop);
        }
      catch (const boost::locale::conv::conversion_error &)
        {
          throw InputError(file, "this is binary data or damaged text, not a parameter file");
        }
    }

    /** Decides character by character, because pasting mixes encodings within one file. */
    std::string
    from_utf8_or_windows_1252(const std::string &bytes)
    {
      // Where Windows-1252 departs from Latin-1, whose bytes are their own code points.
      constexpr unsigned char first_special = 0x80;
      constexpr std::u32string_view special = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD"
                                              U"\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
      std::string text;
      for (auto position = bytes.begin(); position != bytes.end();)
        {
          const auto start = position;
          utf::code_point character = utf::utf_traits<char>::decode(position, bytes.end());
          if (character == utf::illegal || character == utf::incomplete)
            {
              character = static_cast<unsigned char>(*start);
              if (character - first_special < special.size())
                character = special[character - first_special];
              position = start + 1;
            }
          utf::utf_traits<char>::encode(character, std::back_inserter(text));
        }
      return text;
    }
  } // namespace

  std::string
  decode(const std::string &bytes, const std::string &file)
  {
    std::string text;
    if (const std::optional<WideEncoding> wide = wide_encoding(bytes))
      text = wide->unit_size() == 2 ? from_wide<char16_t>(bytes, wide->big_endian, file) :
                                      from_wide<char32_t>(bytes, wide->big_endian, file);
    else
      text = from_utf8_or_windows_1252(bytes);

    constexpr char dos_end_of_file = '\x1A';
    if (!text.empty() && text.back() == dos_end_of_file)
      text.pop_back();

    // The first form is what a second conversion to Windows line ends leaves.
    for (const std::string_view line_end : {"\r\r\n", "\r\n", "\r"})
      text = replaced(text, line_end, "\n");

    const auto control =
      std::find_if(text.begin(), text.end(), [](char c) { return is_control(c) && !is_space(c); });
    if (control != text.end())
      throw InputError(file + ":" + std::to_string(1 + std::count(text.begin(), control, '\n')),
                       "found the control character with code " + std::to_string(*control) +
                         "; is this binary data rather than a parameter file?");
    return text;
  }
} // namespace hereditas::input
