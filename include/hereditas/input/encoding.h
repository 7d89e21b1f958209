#pragma once

#include <string>

namespace hereditas::input
{
  /**
   * Turns UTF-8, UTF-16, UTF-32 or Windows-1252 (and so Latin-1) into UTF-8 whose lines end in a
   * line feed. Throws InputError if the @p bytes of @p file are not text.
   */
  std::string
  decode(const std::string &bytes, const std::string &file);
} // namespace hereditas::input
