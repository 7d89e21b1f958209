#pragma once

#include <hereditas/basis/gauss.h>
#include <hereditas/kernel/kernel.h>

#include <cmath>
#include <string>

namespace hereditas::kernel_tests
{
  inline Expression
  kernel_formula(const std::string &text)
  {
    return Expression::parse(text, {{{"age", variables::age}, {"t", variables::t}}, {}, {}},
                             "case.prm:7: Kernel");
  }

  inline Moments
  moments_of(const Kernel &kernel,
             const AgeInterval &interval,
             const double time = 0.,
             const unsigned int degree = max_moment)
  {
    std::vector<Moments> result;
    kernel.moments(time, {interval}, degree, result);
    return result.at(0);
  }

  inline long double
  value_of(const ExponentialSum &sum, const long double age)
  {
    long double value = 0;
    for (const auto &[rate, weight] : sum.modes)
      if (rate.real() * age < 100)
        value += std::real(std::complex<long double>(weight) *
                           std::exp(-std::complex<long double>(rate) * age));
    return value;
  }

  /**
   * Calls @p visit(x, weight) for a fine Gauss rule on [0, length]: @p cells even cells, the first
   * of which is halved @p levels times towards 0.
   */
  template <typename Visitor>
  void
  for_graded_points(const long double length,
                    const int cells,
                    const int levels,
                    const Visitor &visit)
  {
    static const auto rule = gauss_rule<long double>(16);
    const long double width = length / cells;
    long double from = 0;
    for (int k = -levels; k < cells; ++k)
      {
        const long double to = k < 0 ? std::ldexp(width, k) : (k + 1) * width;
        for (std::size_t q = 0; q < rule.points.size(); ++q)
          visit(from + (to - from) * rule.points[q], (to - from) * rule.weights[q]);
        from = to;
      }
  }

  /** The largest error of @p moments by brute force, relative to the integral of |K|. */
  template <typename Function>
  double
  moment_error(const Moments &moments,
               const Function &kernel,
               const AgeInterval &interval,
               const int cells = 8,
               const int levels = 120)
  {
    std::array<long double, max_moment + 1> exact{};
    long double mass = 0;
    for_graded_points(interval.length, cells, levels,
                      [&](const long double x, const long double weight) {
                        long double term = weight * kernel(interval.youngest + x);
                        mass += std::abs(term);
                        for (long double &moment : exact)
                          {
                            moment += term;
                            term *= 1 - x / interval.length;
                          }
                      });

    long double error = 0;
    for (unsigned int m = 0; m <= max_moment; ++m)
      if (std::isnan(moments[m]) || std::abs(moments[m] - exact[m]) > error)
        error = std::abs(moments[m] - exact[m]);
    return error / mass;
  }

  /** The moment @p m of age^power on the ages from 0 to @p length: a beta integral. */
  inline double
  power_moment(const double power, const double length, const unsigned int m)
  {
    long double moment = std::pow<long double>(length, 1.L + power) / (1.L + power);
    for (unsigned int k = 1; k <= m; ++k)
      moment *= k / (k + 1.L + power);
    return moment;
  }
} // namespace hereditas::kernel_tests
