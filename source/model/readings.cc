#include "readings.h"

#include <hereditas/base/format.h>

#include <algorithm>
#include <cmath>

#include "../expression/node.h"
#include "linear_parts.h"
#include "place.h"

namespace hereditas::model
{
  namespace
  {
    double
    value_at(const Expression &formula, const double time, const double age = 0.)
    {
      double value = 0.;
      formula.evaluate(Arguments().set(variables::t, time).set(variables::age, age), 1, &value);
      return value;
    }

    /** The a of a kernel that starts like age^-a, and 0 for a bounded one. */
    double
    singularity(const Expression &kernel)
    {
      // So young that the strongest power hides all others, and old enough for its square.
      constexpr double younger = 1e-120, older = 1e-60;

      const double exponent =
        std::log(std::abs(value_at(kernel, 1., younger) / value_at(kernel, 1., older))) /
        std::log(older / younger);
      return exponent > 1e-6 ? rounded_value(exponent, 6) : 0.;
    }

    /** t - @p time, without the t that cancels. */
    Expression
    lag_of(const Expression &time)
    {
      const Expression now = Expression::variable(variables::t);
      Effort effort;
      const LinearParts parts = linear_parts(
        time, [](const Variable v) { return v == variables::t; }, effort);
      const auto slope = parts.coefficients.find(variables::t);
      const Expression own = slope == parts.coefficients.end() ? now : (1. - slope->second) * now;
      return difference(difference(own, parts.free), parts.rest).with_origin(time.origin());
    }

    void
    require_past(const Expression &lag, const double end_time)
    {
      // A prime, so that the times are unlikely to fall in step with a periodic lag.
      constexpr unsigned int n_intervals = 997;

      for (unsigned int i = 0; i <= (lag.constant_value() ? 0 : n_intervals); ++i)
        {
          const double time = end_time * i / n_intervals, value = value_at(lag, time);
          const double round_off = lag.constant_value() ? 0. : 1e-12 * end_time;
          if (!std::isfinite(value))
            throw Mistake("the time in these brackets is not a finite number when t = " +
                          rounded_text(time));
          if (value < -round_off)
            throw Mistake("this reads the future: the time in the brackets is " +
                          rounded_text(time - value) + " when t = " + rounded_text(time) +
                          ". An earlier value is written u(t - 1), and a product with '*'");
        }
    }
  } // namespace

  Reading
  rate_reading(const double order)
  {
    Reading reading;
    reading.kind = Reading::Kind::rate;
    reading.order = order;
    return reading;
  }

  Reading
  earlier_reading(const Expression &time, const double end_time)
  {
    Reading reading;
    reading.lag = lag_of(time);
    require_past(reading.lag, end_time);
    if (reading.lag.is_zero())
      return {};
    reading.kind = Reading::Kind::delay;
    return reading;
  }

  Reading
  memory_reading(const Expression &kernel, const std::optional<double> window)
  {
    if (const double exponent = singularity(kernel); exponent >= 1.)
      throw Mistake(
        "the kernel cannot be integrated: near age 0 it must grow more slowly than 1/age");
    Reading reading;
    reading.kind = Reading::Kind::memory;
    reading.kernel = kernel;
    reading.window = window;
    reading.window_is_endless = window && std::isinf(*window);
    return reading;
  }

  bool
  operator==(const Reading &a, const Reading &b)
  {
    return a.kind == b.kind && a.order == b.order && a.of_rate == b.of_rate &&
           a.lag.graph() == b.lag.graph() && a.kernel.graph() == b.kernel.graph() &&
           a.window_is_endless == b.window_is_endless &&
           (a.window_is_endless || a.window == b.window);
  }

  bool
  differentiates(const Reading &reading)
  {
    return reading.kind == Reading::Kind::rate || reading.of_rate;
  }

  bool
  reaches_history(const Reading &reading)
  {
    return reading.kind == Reading::Kind::delay || reading.window;
  }

  double
  order_of(const Reading &reading)
  {
    if (reading.kind == Reading::Kind::rate)
      return reading.order;
    if (reading.kind == Reading::Kind::memory)
      return singularity(reading.kernel) - (reading.of_rate ? 0. : 1.);
    return reading.of_rate ? 1. : 0.;
  }

  double
  sign_of(const Reading &reading, const double end_time)
  {
    if (reading.kind == Reading::Kind::memory)
      for (int halvings = 40; halvings >= 0; --halvings)
        if (const double value =
              value_at(reading.kernel, end_time, std::ldexp(end_time, -halvings));
            std::abs(value) > 0.)
          return std::copysign(1., value);
    return 1.;
  }

  std::string
  written(const Reading &reading, const std::string &operand)
  {
    const auto rate_if_any = [&](const std::string &text) {
      return reading.of_rate ? "dt(" + text + ")" : text;
    };
    switch (reading.kind)
      {
        case Reading::Kind::rate:
          return "dt(" + operand + (reading.order == 1. ? "" : ", " + exact_text(reading.order)) +
                 ")";
        case Reading::Kind::delay:
          return rate_if_any(operand + "(" +
                             (Expression::variable(variables::t) - reading.lag).text() + ")");
        case Reading::Kind::memory:
          return "memory(" + reading.kernel.text() + ", " + rate_if_any(operand) +
                 (reading.window_is_endless ? ", infinity" :
                  reading.window            ? ", " + exact_text(*reading.window) :
                                              "") +
                 ")";
        default:
          return operand;
      }
  }
} // namespace hereditas::model
