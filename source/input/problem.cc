#include <hereditas/input/problem.h>

#include "declarations.h"

namespace hereditas
{
  std::string
  Problem::origin(const std::string &entry) const
  {
    const auto known = origins.find(entry);
    return known == origins.end() ? entry : known->second;
  }

  std::string
  name(const Family family)
  {
    return input::choice_word("Element", "Family", static_cast<int>(family));
  }

  std::string
  name(const Scheme scheme)
  {
    return input::choice_word("Time", "Scheme", static_cast<int>(scheme));
  }
} // namespace hereditas
