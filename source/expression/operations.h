#pragma once

#include <array>
#include <cstddef>

namespace hereditas::symbolic
{
  enum class Operation : unsigned char
  {
    constant,
    variable,
    opaque,

    negate,
    add,
    subtract,
    multiply,
    /** A product that is zero where its first factor is, even if the second is not finite. */
    guarded_multiply,
    divide,
    power,

    less,
    less_equal,
    greater,
    greater_equal,
    equal,
    not_equal,
    select,
    abs,
    sign,
    min,
    max,
    floor,
    ceil,
    round,

    sin,
    cos,
    tan,
    asin,
    acos,
    atan,
    atan2,
    sinh,
    cosh,
    tanh,
    sech,
    asinh,
    acosh,
    atanh,
    exp,
    log,
    log2,
    log10,
    sqrt,
    erf,
    erfc,
    gamma,
    /** Of the order and the argument. */
    polygamma,
    besselj,
    /** Of alpha, beta, z and the number of derivatives in z. */
    mittag_leffler
  };

  constexpr bool
  is_comparison(const Operation operation)
  {
    return Operation::less <= operation && operation <= Operation::not_equal;
  }

  /** Whether the operation has a kink or a jump. */
  constexpr bool
  is_switching(const Operation operation)
  {
    return Operation::less <= operation && operation <= Operation::round;
  }

  constexpr std::size_t max_operands = 4;

  /** An array, or, if that is null, one number for all points. */
  struct Values
  {
    double number;
    const double *array;
  };

  /** The result for one set of operands. Outside its domain an operation gives NaN. */
  double
  compute(Operation operation, const std::array<double, max_operands> &operands);

  /** The results at @p n points. At least one of the operands in use must be an array. */
  void
  compute(Operation operation,
          const std::array<Values, max_operands> &operands,
          std::size_t n,
          double *results);
} // namespace hereditas::symbolic
