#include <hereditas/base/spelling.h>

#include <algorithm>
#include <cctype>
#include <numeric>

namespace hereditas
{
  namespace
  {
    bool
    same_letter(const unsigned char a, const unsigned char b)
    {
      return std::tolower(a) == std::tolower(b);
    }

    /** The fewest insertions, deletions, replacements and swaps of neighbours from @p a to @p b. */
    std::size_t
    edit_distance(const std::string &a, const std::string &b)
    {
      std::vector<std::size_t> row(b.size() + 1), previous(row), before_previous(row);
      std::iota(row.begin(), row.end(), 0);
      for (std::size_t i = 1; i <= a.size(); ++i)
        {
          before_previous.swap(previous);
          previous.swap(row);
          row[0] = i;
          for (std::size_t j = 1; j <= b.size(); ++j)
            {
              const std::size_t replacement = same_letter(a[i - 1], b[j - 1]) ? 0 : 1;
              row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + replacement});
              if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                  same_letter(a[i - 2], b[j - 1]))
                row[j] = std::min(row[j], before_previous[j - 2] + 1);
            }
        }
      return row.back();
    }
  } // namespace

  std::optional<std::string>
  nearest_word(const std::string &word, const std::vector<std::string> &candidates)
  {
    std::optional<std::string> nearest;
    std::size_t least_distance = std::string::npos;
    for (const std::string &candidate : candidates)
      {
        // One slip in three letters still looks like the word; more looks like another one.
        const std::size_t allowed = std::max(word.size(), candidate.size()) / 3;
        if (word.size() > candidate.size() + allowed)
          continue;
        const std::size_t distance = edit_distance(word, candidate);
        if (distance <= allowed && distance < least_distance)
          {
            nearest = candidate;
            least_distance = distance;
          }
      }
    return nearest;
  }
} // namespace hereditas
