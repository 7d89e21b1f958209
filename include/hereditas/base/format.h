#pragma once

#include <array>
#include <charconv>
#include <string>

namespace hereditas
{
  /** The shortest text that reads back as exactly @p value. */
  inline std::string
  exact_text(const double value)
  {
    std::array<char, 32> buffer{};
    return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
  }

  /** @p value rounded to @p digits significant digits, for messages. */
  inline std::string
  rounded_text(const double value, const int digits = 6)
  {
    std::array<char, 32> buffer{};
    return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value,
                                         std::chars_format::general, digits)
                             .ptr};
  }
} // namespace hereditas
