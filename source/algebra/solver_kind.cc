#include <hereditas/algebra/solver_kind.h>
#include <hereditas/base/mpi.h>

namespace hereditas
{
  SolverKind
  choose_solver(const unsigned int dimension,
                const unsigned int degree,
                const std::size_t n_unknowns)
  {
    if (dimension == 1)
      return SolverKind::banded;
    // A factor grows much faster in 3D than in 2D, and gains nothing from more ranks.
    double limit = dimension == 2 ? (mpi::size() == 1 ? 1.5e6 : 1e5) : 1e4;
    // Multigrid weakens with the degree.
    if (degree > 2)
      limit *= 3.;
    return static_cast<double>(n_unknowns) <= limit ? SolverKind::direct : SolverKind::multigrid;
  }
} // namespace hereditas
