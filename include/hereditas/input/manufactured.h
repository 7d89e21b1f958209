#pragma once

#include <hereditas/input/problem.h>

namespace hereditas
{
  /**
   * The source for which equation.exact_solution, continued by equation.history for t < 0, solves
   * the equation. Space derivatives are symbolic; memory and Caputo terms come from quadrature.
   */
  Expression
  manufactured_source(const Equation &equation, unsigned int dimension);

  /**
   * The boundary value that equation.exact_solution satisfies: u, q or q + robin_coefficient u,
   * where q is the whole diffusive flux along variables::normal.
   */
  Expression
  exact_boundary_value(const Equation &equation,
                       unsigned int dimension,
                       BoundaryType type,
                       const Expression &robin_coefficient);
} // namespace hereditas
