#pragma once

#include <hereditas/expression/separation.h>

namespace hereditas::formulas
{
  inline Symbols
  all_symbols()
  {
    return {{{"x", variables::x},
             {"y", variables::y},
             {"z", variables::z},
             {"t", variables::t},
             {"age", variables::age},
             {"u", variables::u},
             {"u_delay1", variables::first_past}},
            {{"lambda", 2.5}},
            {{"h", "only the shape parameter has a cell width"}}};
  }

  inline Expression
  formula(const std::string &text)
  {
    return Expression::parse(text, all_symbols(), "case.prm:3: Entry");
  }

  inline double
  value(const Expression &expression, const Arguments &arguments)
  {
    double result = 0.;
    expression.evaluate(arguments, 1, &result);
    return result;
  }

  /** At y = 0.7 and u = 0.2. */
  inline double
  value(const Expression &expression, const double x, const double t = 0.)
  {
    return value(expression, Arguments()
                               .set(variables::x, x)
                               .set(variables::y, 0.7)
                               .set(variables::t, t)
                               .set(variables::u, 0.2));
  }

  /** The derivative in x, to fourth order. */
  inline double
  difference_quotient(const Expression &f, const double x, const double t)
  {
    const auto central = [&](const double h) {
      return (value(f, x + h, t) - value(f, x - h, t)) / (2 * h);
    };
    return (4 * central(1e-4) - central(2e-4)) / 3;
  }

  inline double
  separated_value(const Separation &separation, const double x, const double t)
  {
    double sum = value(separation.remainder, x, t);
    for (const Separation::Product &product : separation.products)
      sum += product.time.at_time(t) * value(product.rest, x);
    return sum;
  }

  inline std::string
  repeated(const std::string &text, const unsigned int n)
  {
    std::string result;
    for (unsigned int i = 0; i < n; ++i)
      result += text;
    return result;
  }
} // namespace hereditas::formulas
