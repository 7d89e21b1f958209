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

  /** How a written-out equation says what the entry or subsection @p name of the shorthand does. */
  std::optional<std::string>
  advice_in_field(const std::string &name);
} // namespace hereditas::input
