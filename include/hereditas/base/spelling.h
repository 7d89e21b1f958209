#pragma once

#include <optional>
#include <string>
#include <vector>

namespace hereditas
{
  /**
   * The candidate of which @p word is most likely a misspelling, if any is near enough. Letter case
   * is ignored, and the earlier candidate wins a tie.
   */
  std::optional<std::string>
  nearest_word(const std::string &word, const std::vector<std::string> &candidates);
} // namespace hereditas
