#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <fstream>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace hereditas::test
{
  /** A row of tests/data/published-tables.csv. */
  struct PublishedRow
  {
    std::string case_name, variant, resolution_text, quantity, note;

    /** The numbers in the resolution column: "cells=32;dt=1/8" has the keys "cells" and "dt". */
    std::map<std::string, double> resolution;

    /** The value to test against. The printed one may be a misprint. */
    double recomputed = 0;

    double tolerance = 0;

    /** Whether the tolerance bounds the quantity itself rather than its relative deviation. */
    bool absolute = false;
  };

  inline std::vector<std::string>
  split_fields(const std::string &text, const char separator)
  {
    std::vector<std::string> fields;
    std::istringstream stream(text);
    for (std::string field; std::getline(stream, field, separator);)
      fields.push_back(field);
    return fields;
  }

  /** The items of a list like "stability;k1=0.1;dt=1/8" that set a name to a number. */
  inline std::map<std::string, double>
  parse_settings(const std::string &text)
  {
    std::map<std::string, double> settings;
    for (const std::string &item : split_fields(text, ';'))
      {
        std::istringstream stream(item);
        std::string name;
        double numerator = 0;
        double denominator = 1;
        if (!(std::getline(stream, name, '=') >> numerator))
          continue;
        if (stream.get() == '/')
          stream >> denominator;
        settings[name] = numerator / denominator;
      }
    return settings;
  }

  /**
   * The rows of a case, in file order. An empty @p variant or @p quantity selects all. Throws if
   * there are none, so that a misspelt name cannot make a test pass.
   */
  inline std::vector<PublishedRow>
  published_rows(const std::string &case_name,
                 const std::string &variant = "",
                 const std::string &quantity = "")
  {
    std::ifstream file(HEREDITAS_SOURCE_DIR "/tests/data/published-tables.csv");
    std::vector<PublishedRow> rows;
    for (std::string line; std::getline(file, line);)
      {
        std::vector<std::string> fields = split_fields(line, ',');
        fields.resize(8);
        if (fields[0] == case_name && (variant.empty() || fields[1] == variant) &&
            (quantity.empty() || fields[3] == quantity))
          rows.push_back({fields[0], fields[1], fields[2], fields[3], fields[7],
                          parse_settings(fields[2]), std::stod(fields[5]), std::stod(fields[6]),
                          fields[7].rfind("ABSOLUTE", 0) == 0});
      }
    if (rows.empty())
      throw std::invalid_argument("no published rows for " + case_name + " " + variant + " " +
                                  quantity);
    return rows;
  }

  /** Use as EXPECT_TRUE(reproduces(row, value)). */
  inline ::testing::AssertionResult
  reproduces(const PublishedRow &row, const double value)
  {
    const double deviation = std::abs(row.absolute ? value : value / row.recomputed - 1);
    if (deviation <= row.tolerance)
      return ::testing::AssertionSuccess();
    return ::testing::AssertionFailure()
           << row.case_name << ", " << row.variant << ", " << row.resolution_text << ": "
           << row.quantity << " is " << value << ", the table has " << row.recomputed << " with "
           << (row.absolute ? "upper bound " : "relative tolerance ") << row.tolerance;
  }
} // namespace hereditas::test
