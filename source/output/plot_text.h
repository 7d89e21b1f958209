#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hereditas::plotting
{
  struct Character
  {
    char32_t code;

    /** In UTF-8. */
    std::string_view bytes;
  };

  /**
   * The characters of @p text, which must outlive them. Control characters become spaces, and what
   * is not UTF-8, or not allowed in XML, becomes U+FFFD.
   */
  std::vector<Character>
  printable_characters(std::string_view text);

  /** Plain @p text as XML, shortened with an ellipsis if its width is more than @p room. */
  std::string
  to_xml(std::string_view text, double room);

  /** An estimate for a sans-serif font, in units of the font size. */
  double
  text_width(std::string_view text);
} // namespace hereditas::plotting
