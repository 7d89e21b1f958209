#include <hereditas/basis/bezier.h>
#include <hereditas/basis/gauss.h>
#include <hereditas/basis/nodal.h>

#include <gtest/gtest.h>

#include <numeric>

#include "sampling.h"

namespace
{
  using namespace hereditas;
  using namespace hereditas::test;

  TEST(BezierFunctions, AreANonnegativeSymmetricPartitionOfUnity)
  {
    for (const BezierSample &sample : bezier_samples())
      for (unsigned int order = 0; order <= 4; ++order)
        {
          SCOPED_TRACE(sample);
          const BezierBasis basis = sample.basis();
          const auto values = values_at(basis, sample.s, order);
          const auto mirrored = values_at(basis, 1 - sample.s, order);
          const double tolerance = 5e-15 * sample.scale(order);
          EXPECT_NEAR(std::accumulate(values.begin(), values.end(), 0.), order == 0, tolerance);
          for (unsigned int i = 0; i <= sample.degree; ++i)
            {
              EXPECT_NEAR(values[i], std::pow(-1, order) * mirrored[sample.degree - i], tolerance);
              EXPECT_TRUE(order > 0 || values[i] > -tolerance);
            }
        }
  }

  TEST(BezierFunctions, FunctionIHasAZeroOfOrderIAtTheLeftEnd)
  {
    for (const BezierSample &sample : bezier_samples())
      for (unsigned int order = 0; order <= std::min(4U, sample.degree); ++order)
        {
          SCOPED_TRACE(sample);
          const auto values = values_at(sample.basis(), 0., order);
          EXPECT_TRUE(order > 0 || values[0] == 1);
          for (unsigned int i = order + 1; i <= sample.degree; ++i)
            EXPECT_NEAR(values[i], 0., 5e-15 * sample.scale(order));
        }
  }

  TEST(BezierFunctions, BernsteinMatchesItsDefinition)
  {
    const BezierBasis basis(BezierKind::polynomial, 20);
    EXPECT_NEAR(values_at(basis, 0.25)[10] / (184756 * std::pow(0.1875, 10)), 1., 5e-16);
    EXPECT_EQ(values_at(BezierBasis(BezierKind::polynomial, 2), 0.25, 1),
              (std::vector{-1.5, 1., 0.5}));
  }

  TEST(BezierFunctions, TendToBernstein)
  {
    for (const auto kind : {BezierKind::circular, BezierKind::hyperbolic})
      for (unsigned int degree = 2; degree <= 10; ++degree)
        for (const double alpha : {0., 1e-300, 1e-8, 1e-4})
          {
            const auto limit = values_at(BezierBasis(BezierKind::polynomial, degree), 0.3);
            const auto values = values_at(BezierBasis(kind, degree, alpha), 0.3);
            for (unsigned int i = 0; i <= degree; ++i)
              EXPECT_NEAR(values[i], limit[i], alpha == 0 ? 0. : 1e-15 + alpha * alpha);
          }
  }

  TEST(BezierFunctions, QuadraticsMatchTheClosedForm)
  {
    for (const BezierSample &sample : bezier_samples())
      if (sample.degree == 2 && sample.kind != BezierKind::polynomial)
        {
          SCOPED_TRACE(sample);
          const auto sine = [&](const long double x) {
            return sample.kind == BezierKind::circular ? std::sin(sample.alpha * x) :
                                                         std::sinh(sample.alpha * x);
          };
          EXPECT_NEAR(values_at(sample.basis(), sample.s)[2],
                      std::pow(sine(sample.s / 2) / sine(0.5), 2), 1e-15);
          EXPECT_NEAR(values_at(sample.basis(), sample.s, 1)[2],
                      sample.alpha * sine(sample.s) / (2 * sine(0.5) * sine(0.5)),
                      1e-15 * sample.scale(1));
        }
  }

  TEST(BezierFunctions, TheirQuadratureIsExactToRoundOff)
  {
    const auto fine_rule = gauss_rule<long double>(120);
    for (const BezierSample &sample : bezier_samples())
      {
        SCOPED_TRACE(sample);
        const BezierBasis basis = sample.basis();
        const auto own_rule = gauss_rule<long double>(basis.quadrature_points());
        EXPECT_TRUE(sample.alpha > 0 || own_rule.points.size() == sample.degree + 1);
        for (unsigned int order = 0; order <= 1; ++order)
          {
            const auto products_with_first = [&](const GaussRule<long double> &rule) {
              std::vector<long double> sums(basis.size());
              for (unsigned int q = 0; q < rule.points.size(); ++q)
                {
                  const auto values = basis.evaluate_extended(rule.points[q], order);
                  for (unsigned int i = 0; i < sums.size(); ++i)
                    sums[i] += rule.weights[q] * values[0] * values[i];
                }
              return sums;
            };
            const auto exact = products_with_first(fine_rule);
            const auto computed = products_with_first(own_rule);
            for (unsigned int i = 0; i < exact.size(); ++i)
              EXPECT_NEAR(computed[i], exact[i], 1e-14 * exact[0]);
          }
      }
  }

  TEST(BezierFunctions, RefuseValuesOutOfRange)
  {
    EXPECT_THROW(BezierBasis(BezierKind::polynomial, 0), std::invalid_argument);
    EXPECT_THROW(BezierBasis(BezierKind::polynomial, 21), std::invalid_argument);
    EXPECT_THROW(BezierBasis(BezierKind::polynomial, 2, 1.), std::invalid_argument);
    EXPECT_THROW(BezierBasis(BezierKind::circular, 1, 1.), std::invalid_argument);
    EXPECT_THROW(BezierBasis(BezierKind::circular, 2, 3.15), std::invalid_argument);
    EXPECT_THROW(BezierBasis(BezierKind::circular, 3, 2 * M_PI), std::invalid_argument);
    EXPECT_THROW(BezierBasis(BezierKind::hyperbolic, 11, 1.), std::invalid_argument);
    for (const double alpha : {-1., 201., std::nan("")})
      EXPECT_THROW(BezierBasis(BezierKind::hyperbolic, 2, alpha), std::invalid_argument);
  }

  TEST(NodalFunctions, AreCardinalAtTheLobattoPoints)
  {
    for (const BezierSample &sample : bezier_samples())
      {
        SCOPED_TRACE(sample);
        const NodalBasis basis(std::make_shared<BezierBasis>(sample.basis()));
        const auto nodes = lobatto_points(basis.size());
        for (unsigned int j = 0; j < nodes.size(); ++j)
          {
            const auto values = values_at(basis, nodes[j]);
            for (unsigned int i = 0; i < nodes.size(); ++i)
              EXPECT_NEAR(values[i], i == j, 1e-13);
          }
      }
  }

  /** Since both span one space, this also shows what the Bezier functions span. */
  TEST(NodalFunctions, InterpolateMembersOfTheSpaceExactly)
  {
    for (const BezierSample &sample : bezier_samples())
      for (unsigned int order = 0; order <= 4; ++order)
        {
          SCOPED_TRACE(sample);
          const NodalBasis basis(std::make_shared<BezierBasis>(sample.basis()));
          const auto nodes = lobatto_points(basis.size());
          const auto values = values_at(basis, sample.s, order);
          double member = 0;
          double monomial = 0;
          const unsigned int power = std::max(sample.degree, 2U) - 2;
          for (unsigned int i = 0; i < nodes.size(); ++i)
            {
              member += values[i] * sample.member_derivative(nodes[i], 0);
              monomial += values[i] * std::pow(nodes[i], power);
            }
          EXPECT_NEAR(member, sample.member_derivative(sample.s, order),
                      1e-13 * sample.scale(order));
          if (order == 0)
            {
              EXPECT_NEAR(monomial, std::pow(sample.s, power), 1e-13);
            }
        }
  }
} // namespace
