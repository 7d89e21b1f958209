#pragma once

#include <string_view>

namespace hereditas
{
  /**
   * Whether the @p text of a .vtu or .pvtu file of VtuSeries is whole, as far as it tells by
   * itself: by its first and last tags, its characters, and zlib's checksum in each block of each
   * array.
   */
  bool
  looks_whole(std::string_view text);
} // namespace hereditas
