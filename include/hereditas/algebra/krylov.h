#pragma once

#include <hereditas/algebra/layout.h>

#include <algorithm>
#include <complex>
#include <functional>

namespace hereditas
{
  /** Writes the image of its first argument to its second. */
  using LinearMap = std::function<void(const OwnedVector &, OwnedVector &)>;

  /** The error allowed in a solution, as a root mean square. The larger bound counts. */
  struct Accuracy
  {
    /** Some fifty units in the last place, which a sum over a row of a matrix may lose. */
    static constexpr double round_off = 1e-14;

    double absolute = 0.;
    double relative = round_off;

    double
    bound(const double norm_of_solution) const
    {
      return std::max(absolute, std::max(relative, round_off) * norm_of_solution);
    }
  };

  /**
   * Preconditioned Krylov methods. The preconditioned residual estimates the error in the units of
   * the solution, so that the tolerance of a time step can set theirs. That estimate is only as
   * good as the preconditioner, so they go on until the plain residual confirms it.
   */
  struct KrylovMethod
  {
    /** All three return whether they reached the accuracy. They start from zero. */
    bool
    solve(bool symmetric, const OwnedVector &right_hand_side, OwnedVector &x) const;
    bool
    conjugate_gradients(const OwnedVector &right_hand_side, OwnedVector &x) const;
    bool
    gmres(const OwnedVector &right_hand_side, OwnedVector &x) const;

    const Layout &layout;
    LinearMap matrix;
    LinearMap preconditioner;
    Accuracy accuracy;
    unsigned int max_iterations;

    /** Whether a residual is small enough for the iterate, whose norm is the second argument. */
    std::function<bool(const OwnedVector &, double)> confirms;
  };

  /** Entries between -1 and 1 without a pattern, however the unknowns are shared out. */
  OwnedVector
  patternless_vector(const Layout &layout);

  /** Arnoldi's estimates, from @p n_steps steps, of the outer eigenvalues of @p map. */
  std::vector<std::complex<double>>
  ritz_values(const Layout &layout,
              const LinearMap &map,
              const LinearMap &inner_product,
              unsigned int n_steps);
} // namespace hereditas
