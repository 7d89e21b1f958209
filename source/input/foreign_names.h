#pragma once

#include <optional>
#include <string>

/* What to write in place of the names that other deal.II programs use. */
namespace hereditas::input
{
  std::optional<std::string>
  advice_on_subsection(const std::string &title);

  std::optional<std::string>
  advice_on_entry(const std::string &name);
} // namespace hereditas::input
