#include "frame_check.h"

#include <boost/archive/iterators/binary_from_base64.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <zlib.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <optional>
#include <vector>

namespace hereditas
{
  namespace
  {
    /** Takes the digits of @p n bytes off the front of @p text, if it has them. */
    std::optional<std::vector<unsigned char>>
    take_base64(std::string_view &text, const std::uint64_t n)
    {
      using namespace boost::archive::iterators;
      using Decoder = transform_width<binary_from_base64<const char *>, 8, 6>;
      const std::size_t n_digits = (n + 2) / 3 * 4;
      if (n > text.size() || n_digits > text.size())
        return std::nullopt;
      std::vector<unsigned char> bytes(n);
      try
        {
          std::copy_n(Decoder(text.data()), n, bytes.begin());
        }
      catch (const dataflow_exception &)
        {
          return std::nullopt;
        }
      text.remove_prefix(n_digits);
      return bytes;
    }

    std::optional<std::vector<std::uint64_t>>
    take_sizes(std::string_view &text, const std::uint64_t n)
    {
      const auto bytes = take_base64(text, n * sizeof(std::uint64_t));
      if (!bytes)
        return std::nullopt;
      std::vector<std::uint64_t> sizes(n);
      std::memcpy(sizes.data(), bytes->data(), bytes->size());
      return sizes;
    }

    bool
    array_is_whole(std::string_view text)
    {
      // Deflate shrinks data by 1032 times at most, which bounds what a damaged size can allocate.
      const std::size_t most_bytes = 1032 * text.size();
      // The number of blocks, their size and that of the last; then the packed size of each.
      const auto heading = take_sizes(text, 3);
      if (!heading || (*heading)[0] > text.size())
        return false;
      const auto packed_sizes = take_sizes(text, (*heading)[0]);
      if (!packed_sizes)
        return false;
      std::uint64_t total = 0;
      for (const std::uint64_t size : *packed_sizes)
        total += std::min<std::uint64_t>(size, text.size());
      const auto packed = take_base64(text, total);
      if (!packed || !text.empty())
        return false;

      const unsigned char *next = packed->data();
      std::vector<unsigned char> block;
      for (std::size_t b = 0; b < packed_sizes->size(); next += (*packed_sizes)[b++])
        {
          uLongf size = (*heading)[b + 1 < packed_sizes->size() ? 1 : 2];
          if (size > most_bytes)
            return false;
          block.resize(size);
          if (uncompress(block.data(), &size, next, (*packed_sizes)[b]) != Z_OK ||
              size != block.size())
            return false;
        }
      return true;
    }
  } // namespace

  bool
  looks_whole(const std::string_view text)
  {
    constexpr std::string_view first = "<?xml", last = "</VTKFile>\n", array = "\"binary\">\n";
    if (text.size() < last.size() || text.substr(0, first.size()) != first ||
        text.substr(text.size() - last.size()) != last ||
        !std::all_of(text.begin(), text.end(),
                     [](const char c) { return c == '\n' || (c >= ' ' && c <= '~'); }))
      return false;
    for (std::size_t at = text.find(array); at != std::string_view::npos; at = text.find(array, at))
      {
        at += array.size();
        if (!array_is_whole(text.substr(at, text.find('\n', at) - at)))
          return false;
      }
    return true;
  }
} // namespace hereditas
