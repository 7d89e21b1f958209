#include "csv_rows.h"

#include <hereditas/base/error.h>

#include <charconv>
#include <fstream>

namespace hereditas::plotting
{
  void
  for_each_row(const std::filesystem::path &path,
               const std::size_t n_columns,
               const std::function<void(const std::vector<double> &)> &visit)
  {
    std::ifstream file(path);
    if (!file)
      throw RunError("cannot read " + path.string());
    std::vector<double> row(n_columns);
    for (std::string line; std::getline(file, line);)
      {
        std::size_t n_read = 0;
        for (std::size_t start = 0; n_read < n_columns && start < line.size(); ++n_read)
          {
            const auto [end, error] =
              std::from_chars(&line[start], line.data() + line.size(), row[n_read]);
            if (error != std::errc())
              break;
            start = end - line.data() + 1;
          }
        if (n_read == n_columns)
          visit(row);
      }
  }
} // namespace hereditas::plotting
