#pragma once

#include <hereditas/basis/basis.h>

#include <vector>

namespace hereditas
{
  /** Bernstein, C-Bezier and H-Bezier functions. */
  enum class BezierKind
  {
    polynomial,
    circular,
    hyperbolic
  };

  /**
   * The Bezier basis of degree n with shape parameter alpha. It spans 1, s, ..., s^(n-2) and two
   * more functions: s^(n-1) and s^n, or cos and sin of alpha s, or cosh and sinh of alpha s. The
   * functions are nonnegative and sum to one; function i has a zero of order i at s = 0 and one of
   * order n - i at s = 1. With alpha = 0 every kind is the Bernstein basis.
   *
   * The middle function of the circular basis of degree 2 shrinks to zero as alpha approaches pi.
   * It keeps its shape to full precision, so NodalBasis is a well-scaled substitute even there.
   */
  class BezierBasis : public Basis
  {
  public:
    /**
     * Polynomials have degree 1 to 20, the other kinds 2 to 10. The parameter lies between 0 and
     * largest_shape_parameter(). Anything else throws std::invalid_argument.
     */
    BezierBasis(BezierKind kind, unsigned int degree, double shape_parameter = 0.);

    unsigned int
    size() const override;

    ExtendedValues
    evaluate_extended(long double s, unsigned int derivative) const override;

    /** How many Gauss points integrate products of two functions or derivatives to round-off. */
    unsigned int
    quadrature_points() const;

  private:
    unsigned int degree;

    /** alpha^2 for hyperbolic functions, -alpha^2 for circular ones. */
    long double signed_square;

    /** Derivatives 0 to n of each function at s = 1/2. Empty for the Bernstein basis. */
    std::vector<ExtendedValues> midpoint_derivatives;
  };

  /** The largest admissible shape parameter; 0 for polynomials. */
  double
  largest_shape_parameter(BezierKind kind, unsigned int degree);
} // namespace hereditas
