#include <hereditas/algebra/spectrum.h>
#include <hereditas/time/forward_euler.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    /** The longest step that keeps the outer eigenvalues of mass^-1 stiffness in the scheme's disc.
     */
    double
    limit_for(const MatrixSum &mass, const MatrixSum &stiffness, LinearSolver &solver)
    {
      const std::vector<std::complex<double>> eigenvalues =
        quotient_ritz_values(solver, stiffness, mass, mass, 80, 1e-10);
      double largest = 0., limit = INFINITY;
      for (const std::complex<double> lambda : eigenvalues)
        largest = std::max(largest, std::abs(lambda));
      // A mode that grows in the equation itself is no fault of the scheme.
      for (const std::complex<double> lambda : eigenvalues)
        if (std::abs(lambda) > 1e-7 * largest && lambda.real() > -1e-9 * largest)
          limit = std::min(
            limit, lambda.real() > 1e-9 * largest ? 2. * lambda.real() / std::norm(lambda) : 0.);
      return limit;
    }
  } // namespace

  double
  forward_euler_limit(const Space &space,
                      const System &system,
                      const double end_time,
                      const std::optional<SparseMatrix> &jacobian)
  {
    LinearSolver solver = space.make_solver();
    std::vector<std::size_t> delays;
    for (std::size_t r = 0; r < space.model.readings.size(); ++r)
      if (space.model.readings[r].kind == Reading::Kind::delay)
        delays.push_back(r);

    double limit = INFINITY;
    for (const double share : {0., 0.37, 0.71, 1.})
      // The delays may add to the stiffness, or take away from the damping of a convected mode.
      for (const double sign : {1., -1.})
        {
          const double time = share * end_time;
          MatrixSum stiffness = system.of(0).at(time);
          if (jacobian)
            stiffness.add(1., *jacobian);
          const bool may_lose_damping = !stiffness.symmetric() && !delays.empty();
          if ((share > 0. && system.operators_are_steady()) || (sign < 0. && !may_lose_damping))
            continue;
          for (const std::size_t delay : delays)
            {
              const MatrixSum delayed = system.of(delay).at(time);
              for (const MatrixSum::Entry &entry : delayed.entries())
                stiffness.add(sign * std::abs(entry.weight), *entry.item);
            }
          limit = std::min(limit, limit_for(system.mass().at(time), stiffness, solver));
        }
    return limit;
  }
} // namespace hereditas
