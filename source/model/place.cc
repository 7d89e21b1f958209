#include "place.h"

#include <hereditas/base/error.h>

#include <algorithm>

namespace hereditas::model
{
  void
  Place::fail(const std::string &cause) const
  {
    // With this many characters on each side of the mark, the text fits a line of a terminal.
    constexpr std::size_t reach = 45;

    const std::string &text = formula->text;
    const std::size_t mark = std::min(offset, text.size());
    const std::size_t first = text.size() > 2 * reach && mark > reach ? mark - reach : 0;
    std::size_t end = std::min(first + 2 * reach, text.size());
    const auto continues_character = [](const unsigned char c) { return (c & 0xc0U) == 0x80U; };
    while (end < text.size() && end > mark && continues_character(text[end]))
      --end;

    const std::string lead = first > 0 ? "    ..." : "    ";
    std::string shown = text.substr(first, end - first) + (end < text.size() ? "..." : "");
    std::replace_if(
      shown.begin(), shown.end(), [](const unsigned char c) { return c < ' ' || c == 0x7fU; }, ' ');
    throw InputError(formula->origin, cause + "\n" + lead + shown + "\n" +
                                        std::string(lead.size() + mark - first, ' ') + "^");
  }
} // namespace hereditas::model
