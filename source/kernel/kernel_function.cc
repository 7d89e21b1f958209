#include "kernel_function.h"

#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/expression/switches.h>

#include <cmath>
#include <utility>

namespace hereditas
{
  KernelFunction::KernelFunction(Expression formula, const double time)
    : formula(std::move(formula))
    , time(time)
  {
  }

  void
  KernelFunction::evaluate(const double *ages, const std::size_t n, double *values) const
  {
    formula.evaluate(Arguments().set(variables::t, time).set_array(variables::age, ages), n,
                     values);
  }

  std::vector<double>
  KernelFunction::operator()(const std::vector<double> &ages) const
  {
    std::vector<double> values(ages.size());
    evaluate(ages.data(), ages.size(), values.data());
    return values;
  }

  double
  KernelFunction::operator()(const double age) const
  {
    double value = 0.;
    evaluate(&age, 1, &value);
    return value;
  }

  void
  KernelFunction::evaluate_finite(const double *ages, const std::size_t n, double *values) const
  {
    evaluate(ages, n, values);
    for (std::size_t i = 0; i < n; ++i)
      if (!std::isfinite(values[i]))
        refuse(std::isnan(values[i]) ? "is not a number (NaN)" : "is not finite", ages[i]);
  }

  KernelFunction
  KernelFunction::derivative() const
  {
    return {formula.derivative(variables::age), time};
  }

  std::vector<double>
  KernelFunction::switches(const double from, const double to) const
  {
    std::vector<double> ages;
    if (!formula.is_smooth())
      for (const Switch &found :
           find_switches(formula.substitute(variables::t, time), variables::age, from, to))
        if (from < found.position && found.position < to)
          ages.push_back(found.position);
    return ages;
  }

  std::vector<Burst>
  KernelFunction::bursts(const double from, const double to) const
  {
    // A kernel with more of them oscillates, which its samples show.
    constexpr std::size_t most = 1000;
    if (Bounds(formula).has_opaque_part())
      return {};
    return find_bursts(formula.substitute(variables::t, time)
                         .substitute(variables::age, Expression::variable(variables::t)),
                       {}, {from, to}, most);
  }

  void
  KernelFunction::refuse(const std::string &defect, const double age) const
  {
    throw FormulaError((formula.origin().empty() ? "" : formula.origin() + ": ") + "the kernel " +
                       defect + " at age = " + rounded_text(age) +
                       (formula.depends_on(variables::t) ? ", t = " + rounded_text(time) : ""));
  }
} // namespace hereditas
