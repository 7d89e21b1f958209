#include "operations.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <type_traits>

#include "special_functions.h"

namespace hereditas::symbolic
{
  namespace
  {
    /** Passes the function behind @p operation to @p use, so that loops can inline it. */
    template <typename User>
    auto
    with_function(const Operation operation, const User &use)
    {
      switch (operation)
        {
          case Operation::negate:
            return use([](double a) { return -a; });
          case Operation::add:
            return use([](double a, double b) { return a + b; });
          case Operation::subtract:
            return use([](double a, double b) { return a - b; });
          case Operation::multiply:
            return use([](double a, double b) { return a * b; });
          case Operation::guarded_multiply:
            return use([](double a, double b) { return a * (a == 0. ? 0. : b); });
          case Operation::divide:
            return use([](double a, double b) { return a / b; });
          case Operation::power:
            return use([](double a, double b) { return std::pow(a, b); });
          case Operation::less:
            return use([](double a, double b) { return a < b ? 1. : 0.; });
          case Operation::less_equal:
            return use([](double a, double b) { return a <= b ? 1. : 0.; });
          case Operation::greater:
            return use([](double a, double b) { return a > b ? 1. : 0.; });
          case Operation::greater_equal:
            return use([](double a, double b) { return a >= b ? 1. : 0.; });
          case Operation::equal:
            return use([](double a, double b) { return a == b ? 1. : 0.; });
          case Operation::not_equal:
            return use([](double a, double b) { return a != b ? 1. : 0.; });
          case Operation::select:
            return use([](double c, double a, double b) { return c != 0. ? a : b; });
          case Operation::abs:
            return use([](double a) { return std::abs(a); });
          case Operation::sign:
            return use([](double a) { return std::abs(a) > 0. ? std::copysign(1., a) : a; });
          case Operation::min:
            return use([](double a, double b) { return a < b || std::isnan(a) ? a : b; });
          case Operation::max:
            return use([](double a, double b) { return a > b || std::isnan(a) ? a : b; });
          case Operation::floor:
            return use([](double a) { return std::floor(a); });
          case Operation::ceil:
            return use([](double a) { return std::ceil(a); });
          case Operation::round:
            return use([](double a) { return std::round(a); });
          case Operation::sin:
            return use([](double a) { return std::sin(a); });
          case Operation::cos:
            return use([](double a) { return std::cos(a); });
          case Operation::tan:
            return use([](double a) { return std::tan(a); });
          case Operation::asin:
            return use([](double a) { return std::asin(a); });
          case Operation::acos:
            return use([](double a) { return std::acos(a); });
          case Operation::atan:
            return use([](double a) { return std::atan(a); });
          case Operation::atan2:
            return use([](double a, double b) { return std::atan2(a, b); });
          case Operation::sinh:
            return use([](double a) { return std::sinh(a); });
          case Operation::cosh:
            return use([](double a) { return std::cosh(a); });
          case Operation::tanh:
            return use([](double a) { return std::tanh(a); });
          case Operation::sech:
            return use([](double a) { return 1. / std::cosh(a); });
          case Operation::asinh:
            return use([](double a) { return std::asinh(a); });
          case Operation::acosh:
            return use([](double a) { return std::acosh(a); });
          case Operation::atanh:
            return use([](double a) { return std::atanh(a); });
          case Operation::exp:
            return use([](double a) { return std::exp(a); });
          case Operation::log:
            return use([](double a) { return std::log(a); });
          case Operation::log2:
            return use([](double a) { return std::log2(a); });
          case Operation::log10:
            return use([](double a) { return std::log10(a); });
          case Operation::sqrt:
            return use([](double a) { return std::sqrt(a); });
          case Operation::erf:
            return use([](double a) { return std::erf(a); });
          case Operation::erfc:
            return use([](double a) { return std::erfc(a); });
          case Operation::gamma:
            return use([](double a) { return std::tgamma(a); });
          case Operation::polygamma:
            return use([](double n, double a) { return polygamma(static_cast<int>(n), a); });
          case Operation::besselj:
            return use([](double order, double a) { return bessel_j(order, a); });
          case Operation::mittag_leffler:
            return use([](double alpha, double beta, double z, double n) {
              return mittag_leffler(alpha, beta, z, static_cast<int>(n));
            });
          default:
            throw std::logic_error("A leaf of a formula is not an operation.");
        }
    }

    /** Calls @p function with as many of operand(0), operand(1), ... as it takes. */
    template <typename Function, typename Operand>
    double
    call(const Function &function, const Operand &operand)
    {
      if constexpr (std::is_invocable_v<Function, double>)
        return function(operand(0));
      else if constexpr (std::is_invocable_v<Function, double, double>)
        return function(operand(0), operand(1));
      else if constexpr (std::is_invocable_v<Function, double, double, double>)
        return function(operand(0), operand(1), operand(2));
      else
        return function(operand(0), operand(1), operand(2), operand(3));
    }

    /** Loading a block before storing it lets the compiler vectorise without aliasing checks. */
    template <typename Result>
    void
    fill(const std::size_t n, double *results, const Result &result)
    {
      std::size_t i = 0;
      for (; i + 4 <= n; i += 4)
        {
          const std::array<double, 4> block{result(i), result(i + 1), result(i + 2), result(i + 3)};
          results[i] = block[0];
          results[i + 1] = block[1];
          results[i + 2] = block[2];
          results[i + 3] = block[3];
        }
      for (; i < n; ++i)
        results[i] = result(i);
    }

    template <typename Function>
    void
    fill_binary(const Function &function,
                const Values a,
                const Values b,
                const std::size_t n,
                double *results)
    {
      if (a.array == nullptr)
        fill(n, results, [=](std::size_t i) { return function(a.number, b.array[i]); });
      else if (b.array == nullptr)
        fill(n, results, [=](std::size_t i) { return function(a.array[i], b.number); });
      else
        fill(n, results, [=](std::size_t i) { return function(a.array[i], b.array[i]); });
    }
  } // namespace

  double
  compute(const Operation operation, const std::array<double, max_operands> &operands)
  {
    return with_function(operation, [&](const auto function) {
      return call(function, [&](const std::size_t k) { return operands[k]; });
    });
  }

  void
  compute(const Operation operation,
          const std::array<Values, max_operands> &operands,
          const std::size_t n,
          double *results)
  {
    with_function(operation, [&](const auto function) {
      if constexpr (std::is_invocable_v<decltype(function), double>)
        fill(n, results,
             [function, a = operands[0].array](std::size_t i) { return function(a[i]); });
      else if constexpr (std::is_invocable_v<decltype(function), double, double>)
        fill_binary(function, operands[0], operands[1], n, results);
      else
        for (std::size_t i = 0; i < n; ++i)
          results[i] = call(function, [&](const std::size_t k) {
            return operands[k].array != nullptr ? operands[k].array[i] : operands[k].number;
          });
    });
  }
} // namespace hereditas::symbolic
