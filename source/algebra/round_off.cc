#include <hereditas/algebra/round_off.h>
#include <hereditas/base/mpi.h>

#include <cassert>
#include <cmath>
#include <limits>

namespace hereditas
{
  double
  round_off_error(const MatrixSum &mass,
                  const MatrixSum &stiffness,
                  const double duration,
                  const double negligible,
                  LinearSolver solver)
  {
    assert(duration > 0. && "time passes");
    if (stiffness.entries().empty())
      return 0.;
    OwnedVector reaction = stiffness.diagonal();
    const OwnedVector capacity = mass.diagonal();
    double undamped = 0.;
    for (std::size_t i = 0; i < reaction.size(); ++i)
      {
        reaction[i] = std::numeric_limits<double>::epsilon() * std::abs(reaction[i]);
        undamped = std::max(undamped, duration * reaction[i] / std::abs(capacity[i]));
      }
    undamped = mpi::max(undamped);
    if (undamped <= negligible)
      return undamped;

    // One long implicit step shows how much of that the equation damps.
    MatrixSum step;
    step.add(1. / duration, mass);
    step.add(1., stiffness);
    OwnedVector error;
    return std::min(1., solver.solve(step, reaction, {0.1 * negligible, 0.01}, error) ?
                          solver.layout().norm(error) :
                          undamped);
  }
} // namespace hereditas
