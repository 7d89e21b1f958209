#pragma once

#include <hereditas/expression/bursts.h>

#include <string>
#include <vector>

namespace hereditas
{
  /** The formula of a kernel at one time, as a function of the age. */
  class KernelFunction
  {
  public:
    KernelFunction(Expression formula, double time);

    /** NaN and infinity pass through. */
    void
    evaluate(const double *ages, std::size_t n, double *values) const;

    std::vector<double>
    operator()(const std::vector<double> &ages) const;

    double
    operator()(double age) const;

    /** Refuses a kernel that is not finite at one of the ages. */
    void
    evaluate_finite(const double *ages, std::size_t n, double *values) const;

    KernelFunction
    derivative() const;

    /** The sorted ages strictly between @p from and @p to at which the formula changes branch. */
    std::vector<double>
    switches(double from, double to) const;

    /** The first bursts between the ages @p from and @p to. */
    std::vector<Burst>
    bursts(double from, double to) const;

    /** Throws FormulaError: "origin: the kernel <defect> at age = ...". */
    [[noreturn]] void
    refuse(const std::string &defect, double age) const;

  private:
    Expression formula;
    double time;
  };
} // namespace hereditas
