#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace hereditas
{
  /** Identifies an argument of a formula. */
  using Variable = unsigned int;

  namespace variables
  {
    constexpr Variable x = 0, y = 1, z = 2, t = 3, age = 4, h = 5, material = 6;

    /** The outward normal on the boundary is normal + direction. */
    constexpr Variable normal = 7;

    constexpr Variable u = 10;

    /** The value of the i-th delay or memory term, delays counted first, is first_past + i. */
    constexpr Variable first_past = 11;
  } // namespace variables

  /** The values of a formula's variables: one number for all points, or an array. Unset ones are 0.
   */
  class Arguments
  {
  public:
    Arguments &
    set(Variable variable, double value);

    /** The array is not copied. */
    Arguments &
    set_array(Variable variable, const double *values);

    /** The array of @p variable, or nullptr if it is one number. */
    const double *
    array(Variable variable) const;

    double
    value(Variable variable, std::size_t point = 0) const;
  };

  /** The names that a formula may use beside pi and the functions. */
  struct Symbols
  {
    std::map<std::string, Variable> variables;
    std::map<std::string, double> constants;

    /** Known names that are not allowed here, each with the reason: "y" in 1D. */
    std::map<std::string, std::string> refused;
  };

  /** An immutable formula that is cheap to copy. Constant parts are folded as it is built. */
  class Expression
  {
  public:
    /** Fills @p n values. */
    using Callback = std::function<void(const Arguments &, std::size_t n, double *values)>;

    Expression(double value = 0.);

    /** Throws InputError, naming @p origin and the cause. */
    static Expression
    parse(const std::string &text, const Symbols &symbols, const std::string &origin = "");

    static Expression
    variable(Variable variable);

    /** A function computed by @p callback. It can be neither differentiated nor substituted into.
     */
    static Expression
    opaque(const std::string &name, const std::vector<Variable> &dependencies, Callback callback);

    /** Where the user wrote it. Formulas derived from this one inherit it. */
    const std::string &
    origin() const;

    Expression
    with_origin(const std::string &origin) const;

    /** Equal formulas have equal texts. Numbers keep every digit. */
    std::string
    text() const;

    bool
    depends_on(Variable variable) const;

    /** Whether it uses x, y, z, material or the normal. */
    bool
    depends_on_position() const;

    /** Whether it uses u or the value of a delay or memory term. */
    bool
    depends_on_solution() const;

    std::optional<double>
    constant_value() const;

    bool
    is_zero() const;

    /** Whether it is free of comparisons, branches, abs, min, floor and the like. */
    bool
    is_smooth() const;

    Expression
    derivative(Variable variable) const;

    Expression
    substitute(Variable variable, const Expression &replacement) const;

    /** The values at @p n points. NaN and infinity pass through. */
    void
    evaluate(const Arguments &arguments, std::size_t n, double *values) const;

    /** As evaluate(), but throws FormulaError with the origin and the arguments at a non-finite
     * value. */
    void
    evaluate_finite(const Arguments &arguments, std::size_t n, double *values) const;

    /** The value of a formula in t alone. Throws FormulaError if it is not finite. */
    double
    at_time(double time) const;
  };

  Expression
  operator+(const Expression &a, const Expression &b);
  Expression
  operator-(const Expression &a, const Expression &b);
  Expression
  operator*(const Expression &a, const Expression &b);
  Expression
  operator/(const Expression &a, const Expression &b);
  Expression
  operator-(const Expression &a);
} // namespace hereditas
