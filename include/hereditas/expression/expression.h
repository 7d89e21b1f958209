#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace hereditas
{
  namespace symbolic
  {
    struct Node;
  }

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

  /** The values of a formula's variables, each one number or an array. Unset ones are 0. */
  class Arguments
  {
  public:
    Arguments &
    set(const Variable variable, const double value)
    {
      writable_slot(variable) = {value, nullptr};
      return *this;
    }

    /** The array is not copied. */
    Arguments &
    set_array(const Variable variable, const double *values)
    {
      writable_slot(variable) = {0., values};
      return *this;
    }

    /** The array of @p variable, or nullptr if it is one number. */
    const double *
    array(const Variable variable) const
    {
      return slot(variable).array;
    }

    double
    value(const Variable variable, const std::size_t point = 0) const
    {
      const Slot given = slot(variable);
      return given.array != nullptr ? given.array[point] : given.value;
    }

    /** The same arguments, with every array starting @p n points later. */
    Arguments
    advanced(std::size_t n) const;

  private:
    struct Slot
    {
      double value;
      const double *array;
    };

    /** Enough for five delay and memory terms; more go to the heap. */
    static constexpr Variable n_local_slots = 16;

    Slot
    slot(const Variable variable) const
    {
      if (variable < n_local_slots)
        return local_slots[variable];
      const std::size_t index = variable - n_local_slots;
      return index < further_slots.size() ? further_slots[index] : Slot{};
    }

    Slot &
    writable_slot(const Variable variable)
    {
      if (variable < n_local_slots)
        return local_slots[variable];
      const std::size_t index = variable - n_local_slots;
      if (index >= further_slots.size())
        further_slots.resize(index + 1);
      return further_slots[index];
    }

    std::array<Slot, n_local_slots> local_slots{};
    std::vector<Slot> further_slots;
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

    /** The longest text that parse() accepts, in bytes. */
    static constexpr std::size_t max_length = 65536;

    /** How deep brackets, calls, signs, powers and `?:` may nest. Sums and products are flat. */
    static constexpr unsigned int max_depth = 200;

    Expression(double value = 0.);

    /** Throws InputError, naming @p origin and the cause. */
    static Expression
    parse(const std::string &text, const Symbols &symbols, const std::string &origin = "");

    static Expression
    variable(Variable variable);

    /**
     * A function computed by @p callback. It cannot be differentiated.
     * It is also called for a branch that is not taken, so it should give NaN rather than throw.
     * find_switches() and is_smooth() look at @p switches_like in its place.
     */
    static Expression
    opaque(const std::string &name,
           const std::vector<Variable> &dependencies,
           Callback callback,
           const Expression &switches_like = 0.);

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

    /** Throws InputError if @p variable is in the order of besselj or mittag_leffler. */
    Expression
    derivative(Variable variable) const;

    Expression
    substitute(Variable variable, const Expression &replacement) const;

    /** The values at @p n points. NaN and infinity pass through. */
    void
    evaluate(const Arguments &arguments, std::size_t n, double *values) const;

    /** As evaluate(), but a non-finite value throws FormulaError with origin and arguments. */
    void
    evaluate_finite(const Arguments &arguments, std::size_t n, double *values) const;

    /** The value of a formula in t alone. Throws FormulaError if it is not finite. */
    double
    at_time(double time) const;

    /** The formula with the graph @p node and the origin of this one. Internal to the library. */
    Expression
    with_graph(std::shared_ptr<const symbolic::Node> node) const;

    /** Internal to the library. */
    const std::shared_ptr<const symbolic::Node> &
    graph() const;

  private:
    std::shared_ptr<const symbolic::Node> root;
    std::shared_ptr<const std::string> shared_origin;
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

  /** The formula if(@p a < @p b, @p then, @p otherwise). */
  Expression
  if_less(const Expression &a,
          const Expression &b,
          const Expression &then,
          const Expression &otherwise);
} // namespace hereditas
