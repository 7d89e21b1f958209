#pragma once

#include <filesystem>
#include <functional>
#include <vector>

namespace hereditas::plotting
{
  /** Calls @p visit with the first @p n_columns numbers of each row that has them. */
  void
  for_each_row(const std::filesystem::path &path,
               std::size_t n_columns,
               const std::function<void(const std::vector<double> &)> &visit);
} // namespace hereditas::plotting
