#pragma once

#include <hereditas/output/log.h>

#include <deal.II/base/convergence_table.h>

#include <cmath>
#include <string>
#include <vector>

/** The tables that the tutorial programs print. */
namespace hereditas::tutorial
{
  /** Such as 1.805e-03, with @p decimals digits after the point. */
  std::string
  scientific(double value, int decimals = 3);

  /** Such as 2.01. */
  std::string
  fixed(double value, int decimals = 2);

  /** A column of the orders p for which the errors of successive rows fall like resolution^-p. */
  class ObservedOrder
  {
  public:
    /** The entry of the next row, whose @p resolution counts cells or steps. The first is "-". */
    std::string
    operator()(double resolution, double error);

  private:
    double last_resolution = NAN;
    double last_error = NAN;
  };

  /** A dealii::ConvergenceTable with a title, which is filled row by row. Headings may repeat. */
  class PrintedTable
  {
  public:
    using Row = std::vector<std::string>;

    PrintedTable(std::string title, const Row &headings);

    void
    add_row(const Row &row);

    /** Ends with an empty line. */
    void
    print(Log &log) const;

  private:
    std::string title;
    Row keys;
    dealii::ConvergenceTable table;
  };
} // namespace hereditas::tutorial
