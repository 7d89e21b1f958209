#pragma once

#include <filesystem>
#include <optional>

/*
 * A new run sets the results of an earlier one aside until it is complete, since a formula may turn
 * out to be bad at any time. Files that no run writes are never touched.
 */
namespace hereditas
{
  /** Where results are set aside, if there are any. */
  std::optional<std::filesystem::path>
  folder_of_replaced_results(const std::filesystem::path &directory);

  /** Moves the results in the @p directory aside. */
  void
  set_results_aside(const std::filesystem::path &directory);

  /** Puts the results that were set aside, if any, in the place of the present ones. */
  void
  restore_replaced_results(const std::filesystem::path &directory);

  void
  discard_replaced_results(const std::filesystem::path &directory);
} // namespace hereditas
