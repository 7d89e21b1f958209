#include <hereditas/tutorial/table.h>

#include <cassert>
#include <iomanip>
#include <sstream>

namespace hereditas::tutorial
{
  std::string
  scientific(const double value, const int decimals)
  {
    std::ostringstream text;
    text << std::scientific << std::setprecision(decimals) << value;
    return text.str();
  }

  std::string
  fixed(const double value, const int decimals)
  {
    std::ostringstream text;
    text << std::fixed << std::setprecision(decimals) << value;
    return text.str();
  }

  std::string
  ObservedOrder::operator()(const double resolution, const double error)
  {
    const double order = std::log(last_error / error) / std::log(resolution / last_resolution);
    last_resolution = resolution;
    last_error = error;
    return std::isfinite(order) ? fixed(order) : "-";
  }

  PrintedTable::PrintedTable(std::string title, const Row &headings)
    : title(std::move(title))
  {
    for (const std::string &heading : headings)
      {
        // The blanks set the columns apart, and tell equal headings from each other.
        std::string key = "  " + heading;
        while (std::count(keys.begin(), keys.end(), key) > 0)
          key.insert(0, " ");
        table.declare_column(keys.emplace_back(key));
      }
  }

  void
  PrintedTable::add_row(const Row &row)
  {
    assert(row.size() == keys.size() && "a row has an entry for each heading");
    for (std::size_t column = 0; column < row.size(); ++column)
      table.add_value(keys[column], " " + row[column]);
  }

  void
  PrintedTable::print(Log &log) const
  {
    std::ostringstream text;
    table.write_text(text);
    log.info(title);
    log.info(text.str());
  }
} // namespace hereditas::tutorial
