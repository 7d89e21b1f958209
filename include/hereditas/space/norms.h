#pragma once

#include <hereditas/space/space.h>

namespace hereditas
{
  /** Integrals and extremes of finite element functions. Extremes are taken over sample points. */
  class Norms
  {
  public:
    struct Statistics
    {
      double integral;
      double l2_norm;
      double minimum;
      double maximum;
    };

    struct Errors
    {
      double l2;
      double h1_seminorm;
      double maximum;

      double
      h1() const;
    };

    explicit Norms(const Space &space);

    Statistics
    statistics(const OwnedVector &coefficients) const;

    /** Throws FormulaError if @p exact is not finite inside a cell, except at the time 0. */
    Errors
    errors(const OwnedVector &coefficients, const Expression &exact, double time) const;

    /** The same for the L2 norm alone, which is cheaper. */
    double
    l2_error(const OwnedVector &coefficients, const Expression &exact, double time) const;

  private:
    /** Calls @p work with the values of the function on each batch of the @p loop. */
    void
    visit(const CellLoop &loop,
          unsigned int order,
          const OwnedVector &coefficients,
          const std::function<void(CellBatch &, const double *local, std::vector<double> &values)>
            &work) const;

    const Space &space;
    CellLoop gauss_points;
    CellLoop lattice;
  };
} // namespace hereditas
