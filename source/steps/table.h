#pragma once

#include <hereditas/output/log.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <sstream>
#include <vector>

/** The tables that the tutorial programs print. */
namespace hereditas::steps
{
  /** Such as 1.805e-03, with @p decimals digits after the point. */
  inline std::string
  scientific(const double value, const int decimals = 3)
  {
    std::ostringstream text;
    text << std::scientific << std::setprecision(decimals) << value;
    return text.str();
  }

  /** Such as 2.01. */
  inline std::string
  fixed(const double value, const int decimals = 2)
  {
    std::ostringstream text;
    text << std::fixed << std::setprecision(decimals) << value;
    return text.str();
  }

  /** A column of the orders p for which the errors of successive rows fall like resolution^-p. */
  class ObservedOrder
  {
  public:
    /** The entry of the next row, whose @p resolution counts cells or steps. The first is "-". */
    std::string
    operator()(const double resolution, const double error)
    {
      const double order = std::log(last_error / error) / std::log(resolution / last_resolution);
      last_resolution = resolution;
      last_error = error;
      return std::isfinite(order) ? fixed(order) : "-";
    }

  private:
    double last_resolution = NAN;
    double last_error = NAN;
  };

  /** A title over right-aligned columns. All texts are ASCII. */
  class Table
  {
  public:
    using Row = std::vector<std::string>;

    Table(std::string title, Row headings)
      : title(std::move(title))
      , rows{std::move(headings)}
    {
    }

    void
    add_row(Row row)
    {
      rows.push_back(std::move(row));
    }

    /** Ends with an empty line. */
    void
    print(Log &log) const
    {
      std::vector<std::size_t> widths;
      for (const Row &row : rows)
        {
          widths.resize(std::max(widths.size(), row.size()));
          for (std::size_t column = 0; column < row.size(); ++column)
            widths[column] = std::max(widths[column], row[column].size());
        }

      log.info(title);
      for (const Row &row : rows)
        {
          std::string line;
          for (std::size_t column = 0; column < row.size(); ++column)
            line += std::string(2 + widths[column] - row[column].size(), ' ') + row[column];
          log.info(line);
        }
      log.info("");
    }

  private:
    std::string title;
    std::vector<Row> rows;
  };
} // namespace hereditas::steps
