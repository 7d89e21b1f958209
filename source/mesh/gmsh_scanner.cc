#include "gmsh_scanner.h"

#include <hereditas/base/error.h>
#include <hereditas/input/encoding.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <charconv>
#include <cmath>
#include <cstring>
#include <fstream>
#include <utility>

namespace hereditas::gmsh
{
  namespace
  {
    bool
    is_space(const char c)
    {
      return c == ' ' || c == '\n' || c == '\r' || c == '\t';
    }

    /** Short and printable whatever the file holds. */
    std::string
    excerpt(const std::string_view text)
    {
      std::string result(text.substr(0, 30));
      std::replace_if(
        result.begin(), result.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
      return "'" + result + "'";
    }
  } // namespace

  Scanner::Scanner(const std::filesystem::path &file, std::string origin)
    : name(file.string())
    , origin(std::move(origin))
  {
    std::error_code error;
    const std::uintmax_t n_bytes = std::filesystem::file_size(file, error);
    if (error)
      fail("cannot open the mesh file (" + error.message() + "). Check the path");

    content.resize(n_bytes);
    if (!std::ifstream(file, std::ios::binary).read(content.data(), content.size()))
      fail("cannot read the mesh file. Check its permissions");

    // PowerShell and Notepad can save an edited file as UTF-16.
    if (content.compare(0, 2, "\xFF\xFE") == 0 || content.compare(0, 2, "\xFE\xFF") == 0)
      try
        {
          content = input::decode(content, name);
        }
      catch (const InputError &)
        {
          fail("the file starts as UTF-16, but is no text. Save the mesh again");
        }

    const std::string_view byte_order_mark = "\xEF\xBB\xBF";
    if (content.compare(0, byte_order_mark.size(), byte_order_mark) == 0)
      next = byte_order_mark.size();
  }

  std::string_view
  Scanner::word()
  {
    while (next < content.size() && is_space(content[next]))
      ++next;
    start = next;
    while (next < content.size() && !is_space(content[next]))
      ++next;
    return {content.data() + start, next - start};
  }

  std::string_view
  Scanner::peek()
  {
    const std::string_view result = word();
    next = start;
    return result;
  }

  void
  Scanner::expect(const std::string_view expected)
  {
    if (word() != expected)
      fail_expecting(std::string(expected));
  }

  void
  Scanner::skip_past(const std::string &marker)
  {
    next = content.find(marker, next);
    if (next == std::string::npos)
      {
        start = next = content.size();
        fail_expecting(excerpt(marker));
      }
    next += marker.size();
  }

  void
  Scanner::switch_to_binary(const unsigned int bytes_per_size)
  {
    assert((bytes_per_size == 4 || bytes_per_size == 8) && "a size has 4 or 8 bytes");
    binary = true;
    short_sizes = bytes_per_size == 4;
    begin_data();
    const int one = integer();
    swapped_bytes = one == 1 << 24;
    if (one != 1 && !swapped_bytes)
      fail_expecting("the binary number 1");
  }

  bool
  Scanner::is_binary() const
  {
    return binary;
  }

  void
  Scanner::begin_data()
  {
    if (binary)
      skip_past("\n");
  }

  template <typename Number>
  Number
  Scanner::text_number()
  {
    std::string_view text = word();
    if (!text.empty() && text.front() == '+')
      text.remove_prefix(1);

    Number value{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size())
      fail_expecting(std::is_integral_v<Number> ? "a whole number" : "a number");
    return value;
  }

  template <typename Number>
  Number
  Scanner::number()
  {
    if (!binary)
      return text_number<Number>();

    std::array<char, sizeof(Number)> bytes{};
    start = next;
    next += content.copy(bytes.data(), bytes.size(), start);
    if (next - start < bytes.size())
      {
        start = next;
        fail_expecting("a number");
      }
    if (swapped_bytes)
      std::reverse(bytes.begin(), bytes.end());

    Number value{};
    std::memcpy(&value, bytes.data(), bytes.size());
    return value;
  }

  int
  Scanner::integer()
  {
    return number<std::int32_t>();
  }

  std::uint64_t
  Scanner::size()
  {
    return short_sizes ? number<std::uint32_t>() : number<std::uint64_t>();
  }

  std::uint64_t
  Scanner::text_size()
  {
    return text_number<std::uint64_t>();
  }

  double
  Scanner::real()
  {
    const auto value = number<double>();
    if (!std::isfinite(value))
      fail_expecting("a finite number");
    return value;
  }

  void
  Scanner::skip_reals(const unsigned int count)
  {
    for (unsigned int i = 0; i < count; ++i)
      if (binary)
        number<double>();
      else
        word();
  }

  std::size_t
  Scanner::position() const
  {
    return start;
  }

  void
  Scanner::fail_at(const std::size_t where, const std::string &cause) const
  {
    assert(where <= content.size() && "the place is in the file");
    const std::string place =
      binary ? " (byte " + std::to_string(where) + ")" :
               ":" + std::to_string(1 + std::count(content.data(), content.data() + where, '\n'));
    throw InputError(origin, name + place + ": " + cause);
  }

  void
  Scanner::fail(const std::string &cause) const
  {
    throw InputError(origin, name + ": " + cause);
  }

  void
  Scanner::fail_expecting(const std::string &expected) const
  {
    std::string found;
    if (start == content.size())
      found = ", but the file ends here";
    else if (!binary)
      found = ", but found " + excerpt({content.data() + start, next - start});
    fail_at(start, "expected " + expected + found +
                     ". The file is damaged or incomplete: save the mesh again");
  }
} // namespace hereditas::gmsh
