#pragma once

#include <hereditas/basis/bezier.h>

#include <cmath>
#include <random>
#include <vector>

namespace hereditas::test
{
  inline std::vector<double>
  values_at(const Basis &basis, const double s, const unsigned int derivative = 0)
  {
    std::vector<double> values(basis.size());
    basis.evaluate(s, derivative, values.data());
    return values;
  }

  struct BezierSample
  {
    BezierKind kind;
    unsigned int degree;
    double alpha;

    /** A point to test at. */
    double s;

    BezierBasis
    basis() const
    {
      return {kind, degree, alpha};
    }

    /** Of cos(alpha x + 1), exp(-alpha x) or (x - 1/3)^degree, whichever is in the space. */
    double
    member_derivative(const double x, const unsigned int order) const
    {
      if (kind == BezierKind::circular)
        return std::pow(alpha, order) * std::cos(alpha * x + 1 + order * M_PI_2);
      if (kind == BezierKind::hyperbolic)
        return std::pow(-alpha, order) * std::exp(-alpha * x);
      return order > degree ? 0 :
                              std::tgamma(degree + 1) / std::tgamma(degree + 1 - order) *
                                std::pow(x - 1. / 3, degree - order);
    }

    /** The size that derivatives of this order can reach. */
    double
    scale(const unsigned int order) const
    {
      return std::pow(2 * degree + alpha, order);
    }
  };

  inline std::ostream &
  operator<<(std::ostream &stream, const BezierSample &sample)
  {
    return stream << "kind " << static_cast<int>(sample.kind) << ", degree " << sample.degree
                  << ", alpha " << sample.alpha << ", s " << sample.s;
  }

  /** Every kind and degree, with the largest, random and tiny random parameters. */
  inline std::vector<BezierSample>
  bezier_samples()
  {
    std::mt19937 random(7);
    const auto uniform = [&random] { return std::uniform_real_distribution(0., 1.)(random); };

    std::vector<BezierSample> samples;
    for (unsigned int degree = 1; degree <= 20; ++degree)
      samples.push_back({BezierKind::polynomial, degree, 0., uniform()});
    for (const auto kind : {BezierKind::circular, BezierKind::hyperbolic})
      for (unsigned int degree = 2; degree <= 10; ++degree)
        for (const double fraction : {1., uniform(), uniform(), std::pow(1e-2, uniform()),
                                      std::pow(1e-4, uniform()), std::pow(1e-12, uniform())})
          samples.push_back(
            {kind, degree, fraction * largest_shape_parameter(kind, degree), uniform()});
    return samples;
  }
} // namespace hereditas::test
