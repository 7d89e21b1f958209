#pragma once

#include <hereditas/base/point.h>
#include <hereditas/expression/expression.h>

#include "section.h"

namespace hereditas::input
{
  /** Which variables a formula may use. */
  enum class Scope
  {
    number,
    cell_width,
    time,
    kernel,
    position,
    field,
    source
  };

  enum class Sign
  {
    any,
    not_negative,
    positive
  };

  /**
   * Turns the text of entries into numbers and formulas, and leaves the canonical text in each
   * entry. All functions throw InputError.
   */
  class ValueParser
  {
  public:
    /**
     * Reads what decides the names in formulas: constants, dimension, mesh kind, fields and terms.
     * Doubts about names go to @p notes, which must outlive the parser.
     */
    ValueParser(Section &top_level, std::vector<std::string> &notes);

    unsigned int
    dimension() const;

    const std::map<std::string, double> &
    constants() const;

    Expression
    formula(Entry &entry, Scope scope) const;

    /** Nothing for an empty entry. */
    std::optional<Expression>
    optional_formula(Entry &entry, Scope scope) const;

    /** One formula a direction, separated by semicolons, or a single one that serves them all. */
    std::vector<Expression>
    formula_per_direction(Entry &entry, Scope scope) const;

    double
    number(Entry &entry, Sign sign = Sign::any) const;

    /** Nothing for an entry at its default, which must be empty or `auto`. */
    std::optional<double>
    optional_positive_number(Entry &entry) const;

    unsigned int
    integer(Entry &entry, unsigned int lowest, unsigned int highest) const;

    /** Nothing for `auto`. */
    std::optional<unsigned int>
    optional_integer(Entry &entry, unsigned int lowest, unsigned int highest) const;

    /** Separated by commas. */
    std::vector<double>
    numbers(Entry &entry) const;

    /** One number a direction, or a single one that serves them all. */
    std::vector<double>
    number_per_direction(Entry &entry) const;

    /** Separated by semicolons. */
    std::vector<Point>
    points(Entry &entry) const;

  private:
    void
    define_constants(const Entry &entry);

    Symbols
    symbols_in(Scope scope) const;

    void
    check_names_with_two_meanings(const Expression &formula) const;

    Expression
    parse(const std::string &text, const Entry &entry, Scope scope) const;

    double
    parse_number(const std::string &text, const Entry &entry) const;

    std::vector<double>
    parse_numbers(const std::string &text, const Entry &entry) const;

    std::vector<std::string> &notes;
    unsigned int n_directions = 1;
    bool has_materials;
    std::map<std::string, Variable> past_values;
    std::vector<std::string> field_names;

    /** Kept apart because a file can hold very many numbers. */
    Symbols number_symbols;
  };

  /** @p value, which @p entry holds, as an integer in the given range. */
  unsigned int
  whole_number(double value, const Entry &entry, unsigned int lowest, unsigned int highest);

  /** Refuses a @p formula that is NaN or infinite everywhere. */
  void
  require_finite(const Expression &formula, const std::string &what);

  /** The value of the word in @p entry. */
  template <typename Value>
  Value
  choice(const Entry &entry)
  {
    return static_cast<Value>(entry.choice_for(entry.text()).value);
  }
} // namespace hereditas::input
