#pragma once

#include <array>
#include <charconv>
#include <cmath>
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

  /** The number that rounded_text() shows. */
  inline double
  rounded_value(double value, const int digits)
  {
    const std::string text = rounded_text(value, digits);
    std::from_chars(text.data(), text.data() + text.size(), value);
    return value;
  }

  /** A bound on the step as "0.004446 = 1/224.9", rounded down so that it is safe to copy. */
  inline std::string
  step_limit_text(const double step)
  {
    const double last_digit = std::pow(10., std::floor(std::log10(step)) - 3.);
    return rounded_text(std::floor(step / last_digit * (1. + 1e-12)) * last_digit, 4) + " = 1/" +
           rounded_text(1. / step, 4);
  }
} // namespace hereditas
