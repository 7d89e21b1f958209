#include "value_parser.h"

#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/input/words.h>

#include <algorithm>
#include <cassert>
#include <cmath>

#include "input_limits.h"
#include "text.h"

namespace hereditas::input
{
  namespace
  {
    struct NamedVariable
    {
      std::string name;
      Variable variable;
      std::vector<Scope> scopes;
    };

    const std::vector<NamedVariable> &
    named_variables()
    {
      static const std::vector<NamedVariable> table{
        {"x", variables::x, {Scope::position, Scope::field, Scope::source}},
        {"y", variables::y, {Scope::position, Scope::field, Scope::source}},
        {"z", variables::z, {Scope::position, Scope::field, Scope::source}},
        {"t", variables::t, {Scope::time, Scope::kernel, Scope::field, Scope::source}},
        {"age", variables::age, {Scope::kernel}},
        {"h", variables::h, {Scope::cell_width}},
        {"material", variables::material, {Scope::field, Scope::source}},
        {"u", variables::u, {Scope::source}}};
      return table;
    }

    /** How the source names the values of terms, and their subsections, in the variables' order. */
    constexpr std::array<std::pair<const char *, const char *>, 2> past_kinds{
      {{"u_delay", "Delay"}, {"u_memory", "Memory"}}};

    /** Other names of variables are free for constants, since many files never need them. */
    bool
    is_reserved(const std::string &name)
    {
      const std::string word = folded(name);
      const std::string stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
      return name == "x" || name == "t" || word == "auto" || word == "exact" ||
             word == "manufactured" ||
             std::any_of(past_kinds.begin(), past_kinds.end(),
                         [&](const auto &kind) { return stem == kind.first && stem != name; });
    }

    /** Gives the reason for each name like u_delay3 in @p text that is not a variable here. */
    void
    refuse_past_values(const std::string &text, const Scope scope, Symbols &symbols)
    {
      for (const auto &[prefix, title] : past_kinds)
        for (std::size_t at = text.find(prefix); at != std::string::npos;
             at = text.find(prefix, at + 1))
          {
            const auto start = text.begin() + at + std::string_view(prefix).size();
            const std::string digits(start, std::find_if_not(start, text.end(), is_digit));
            if (!digits.empty() && symbols.variables.count(prefix + digits) == 0)
              symbols.refused[prefix + digits] =
                scope == Scope::source ?
                  "there is no subsection " + (title + (" " + shortened(digits))) :
                  "only the Source may use the values of delay and memory terms";
          }
    }

    std::string
    canonical_list(const std::vector<double> &values)
    {
      std::vector<std::string> items(values.size());
      std::transform(values.begin(), values.end(), items.begin(), exact_text);
      return joined(items, ", ");
    }

    /** What to tell someone whose commas gave more than @p expected numbers. */
    std::string
    decimal_comma_hint(const std::size_t found, const std::size_t expected)
    {
      return found > expected ? "; if that is a decimal comma, write a point, as in 0.5" : "";
    }
  } // namespace

  ValueParser::ValueParser(Section &top_level, std::vector<std::string> &notes)
    : notes(notes)
    , has_materials(!top_level.subsection("Mesh")["File"].text().empty())
  {
    number_symbols = symbols_in(Scope::number);
    define_constants(top_level["Constants"]);
    n_directions = integer(top_level["Dimension"], 1, 3);

    for (const Section *field : top_level.subsections("Field NAME"))
      field_names.push_back(field->name());

    Variable next = variables::first_past;
    for (const auto &[prefix, title] : past_kinds)
      for (const Section *term :
           top_level.subsection("Equation").subsections(title + std::string(" N")))
        past_values[prefix + std::to_string(term->number())] = next++;
  }

  unsigned int
  ValueParser::dimension() const
  {
    return n_directions;
  }

  const std::map<std::string, double> &
  ValueParser::constants() const
  {
    return number_symbols.constants;
  }

  void
  ValueParser::define_constants(const Entry &entry)
  {
    const std::vector<std::string> definitions = split_list(entry.text(), ',');
    if (definitions.size() > limits::constants)
      entry.fail("there is a limit of " + std::to_string(limits::constants) + " constants");
    for (const std::string &definition : definitions)
      {
        const std::size_t equals = definition.find('=');
        if (equals == std::string::npos)
          entry.fail(in_quotes(definition) + " does not have the form 'name = value'" +
                     (is_digit(definition[0]) ? decimal_comma_hint(2, 1) : ""));
        const std::string name = trimmed(definition.substr(0, equals));
        if (!is_name(name))
          entry.fail(in_quotes(name) + " is not a name: use the letters a to z, digits and '_', "
                                       "and start with a letter");
        if (is_reserved(name))
          entry.fail(in_quotes(name) + " already has a meaning, so no constant can have that name");
        const double value = parse_number(trimmed(definition.substr(equals + 1)), entry);
        if (!number_symbols.constants.emplace(name, value).second)
          entry.fail(in_quotes(name) + " is defined twice");
        // 3.14 and 22/7 are meant as pi.
        if (name == "pi" && std::abs(value - M_PI) > 1e-3 * M_PI)
          notes.push_back(entry.origin() + ": pi = " + rounded_text(value) +
                          " takes the place of 3.14159... in every formula; if that is not "
                          "meant, or to be rid of this warning, choose another name.");
      }
  }

  Symbols
  ValueParser::symbols_in(const Scope scope) const
  {
    Symbols symbols;
    symbols.constants = constants();
    std::vector<std::string> allowed;
    for (const auto &[name, variable, scopes] : named_variables())
      if (std::find(scopes.begin(), scopes.end(), scope) == scopes.end())
        continue;
      else if (variable <= variables::z && variable >= n_directions)
        symbols.refused[name] = "the problem has Dimension = " + std::to_string(n_directions);
      else
        {
          allowed.push_back(name);
          if (variable == variables::material && !has_materials)
            symbols.constants.emplace(name, 0.);
          else
            symbols.variables[name] = variable;
        }

    const std::string reason = allowed.empty() ?
                                 "this entry is a constant number" :
                                 "this entry may depend on " + joined(allowed, ", ");
    for (const NamedVariable &known : named_variables())
      if (std::find(allowed.begin(), allowed.end(), known.name) == allowed.end())
        symbols.refused.emplace(known.name, reason);

    for (const std::string &name : field_names)
      if (symbols.variables.count(name) == 0 && symbols.constants.count(name) == 0)
        symbols.refused[name] =
          "only equations and the values and coefficients of boundaries may use the fields";

    if (scope == Scope::kernel)
      symbols.refused["s"] = "a kernel is a formula in age, which is t - s; for s write t - age";
    if (scope == Scope::source)
      symbols.variables.insert(past_values.begin(), past_values.end());
    return symbols;
  }

  void
  ValueParser::check_names_with_two_meanings(const Expression &formula) const
  {
    for (const auto &[name, variable, scopes] : named_variables())
      if (formula.depends_on(variable) && constants().count(name) > 0)
        {
          // These two have one entry each, which is hardly ever written without them.
          if (variable != variables::h && variable != variables::age)
            throw InputError(formula.origin(), in_quotes(name) +
                                                 " is a variable here and also one of the "
                                                 "Constants; give the constant another name");
          const std::string note =
            formula.origin() +
            (variable == variables::h ? ": h is the cell width" : ": age is how long ago") +
            " here, not the constant of that name.";
          if (std::find(notes.begin(), notes.end(), note) == notes.end())
            notes.push_back(note);
        }
  }

  Expression
  ValueParser::parse(const std::string &text, const Entry &entry, const Scope scope) const
  {
    Symbols symbols = symbols_in(scope);
    refuse_past_values(text, scope, symbols);
    Expression result = Expression::parse(text, symbols, entry.origin());
    check_names_with_two_meanings(result);
    require_finite(result, in_quotes(text));
    return result;
  }

  double
  ValueParser::parse_number(const std::string &text, const Entry &entry) const
  {
    if (text.empty())
      entry.fail("a number is missing");
    const Expression result = Expression::parse(text, number_symbols, entry.origin());
    require_finite(result, in_quotes(text));
    // Adding zero turns -0 into 0, which has one canonical text.
    return result.at_time(0.) + 0.;
  }

  std::vector<double>
  ValueParser::parse_numbers(const std::string &text, const Entry &entry) const
  {
    if (text.find(';') != std::string::npos)
      entry.fail("separate these numbers with ',' rather than ';', and write decimals as in 0.5");
    std::vector<double> values;
    for (const std::string &item : split_list(text, ','))
      values.push_back(parse_number(item, entry));
    return values;
  }

  Expression
  ValueParser::formula(Entry &entry, const Scope scope) const
  {
    if (entry.text().empty())
      entry.fail("this entry is required");
    Expression result = parse(entry.text(), entry, scope);
    entry.canonical_text = result.text();
    return result;
  }

  std::optional<Expression>
  ValueParser::optional_formula(Entry &entry, const Scope scope) const
  {
    if (entry.text().empty())
      return std::nullopt;
    return formula(entry, scope);
  }

  std::vector<Expression>
  ValueParser::formula_per_direction(Entry &entry, const Scope scope) const
  {
    std::vector<std::string> items = split_list(entry.text(), ';');
    if (items.size() == 1 && n_directions > 1 && split_list(entry.text(), ',').size() > 1)
      entry.fail("separate the directions with ';' rather than ',', and write decimals as in 0.5");
    if (items.size() == 1)
      items.resize(n_directions, std::string(items.front()));
    if (items.size() != n_directions)
      entry.fail("there are " + std::to_string(items.size()) +
                 " formulas, but Dimension = " + std::to_string(n_directions));

    std::vector<Expression> formulas;
    for (std::string &item : items)
      {
        formulas.push_back(parse(item, entry, scope));
        item = formulas.back().text();
      }
    entry.canonical_text = joined(items, "; ");
    return formulas;
  }

  double
  ValueParser::number(Entry &entry, const Sign sign) const
  {
    const double value = parse_number(entry.text(), entry);
    entry.canonical_text = exact_text(value);
    if (sign == Sign::positive && value <= 0.)
      entry.fail("must be positive, but is " + entry.canonical_text);
    if (sign == Sign::not_negative && value < 0.)
      entry.fail("must not be negative, but is " + entry.canonical_text);
    return value;
  }

  std::optional<double>
  ValueParser::optional_positive_number(Entry &entry) const
  {
    assert(
      (entry.declaration->default_value.empty() || entry.declaration->default_value == "auto") &&
      "the default is no number");
    if (entry.is_default())
      return std::nullopt;
    return number(entry, Sign::positive);
  }

  unsigned int
  ValueParser::integer(Entry &entry, const unsigned int lowest, const unsigned int highest) const
  {
    const unsigned int value = whole_number(number(entry), entry, lowest, highest);
    entry.canonical_text = std::to_string(value);
    return value;
  }

  std::optional<unsigned int>
  ValueParser::optional_integer(Entry &entry,
                                const unsigned int lowest,
                                const unsigned int highest) const
  {
    if (entry.is("auto"))
      return std::nullopt;
    return integer(entry, lowest, highest);
  }

  std::vector<double>
  ValueParser::numbers(Entry &entry) const
  {
    std::vector<double> values = parse_numbers(entry.text(), entry);
    entry.canonical_text = canonical_list(values);
    return values;
  }

  std::vector<double>
  ValueParser::number_per_direction(Entry &entry) const
  {
    std::vector<double> values = parse_numbers(entry.text(), entry);
    if (values.size() == 1)
      values.resize(n_directions, double{values.front()});
    if (values.size() != n_directions)
      entry.fail(in_quotes(entry.text()) + " has " + std::to_string(values.size()) +
                 " numbers, but Dimension = " + std::to_string(n_directions) +
                 decimal_comma_hint(values.size(), n_directions));
    entry.canonical_text = canonical_list(values);
    return values;
  }

  std::vector<Point>
  ValueParser::points(Entry &entry) const
  {
    std::vector<Point> result;
    std::vector<std::string> items = split_list(entry.text(), ';');
    for (std::string &item : items)
      {
        const std::vector<double> values = parse_numbers(item, entry);
        if (values.size() != n_directions)
          entry.fail("the point " + in_quotes(item) + " needs one coordinate a direction, and " +
                     "Dimension = " + std::to_string(n_directions) +
                     "; separate coordinates with ',' and points with ';'" +
                     decimal_comma_hint(values.size(), n_directions));
        std::copy(values.begin(), values.end(), result.emplace_back().begin());
        item = canonical_list(values);
      }
    entry.canonical_text = joined(items, "; ");
    return result;
  }

  unsigned int
  whole_number(const double value,
               const Entry &entry,
               const unsigned int lowest,
               const unsigned int highest)
  {
    assert(lowest <= highest && "the range is not empty");
    // A formula such as 0.3/0.1 misses its integer by round-off.
    const double nearest = std::round(value);
    if (std::abs(value - nearest) > 1e-13 * nearest || nearest < lowest || nearest > highest)
      entry.fail("must be a whole number from " + std::to_string(lowest) + " to " +
                 std::to_string(highest) + ", but is " + rounded_text(value, 15));
    return static_cast<unsigned int>(nearest);
  }

  void
  require_finite(const Expression &formula, const std::string &what)
  {
    if (const std::optional<double> value = formula.constant_value();
        value && !std::isfinite(*value))
      throw InputError(formula.origin(), what + " is not a finite number");
  }
} // namespace hereditas::input
