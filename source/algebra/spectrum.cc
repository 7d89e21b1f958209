#include <hereditas/algebra/spectrum.h>
#include <hereditas/base/error.h>

namespace hereditas
{
  std::vector<std::complex<double>>
  quotient_ritz_values(LinearSolver &solver,
                       const MatrixSum &numerator,
                       const MatrixSum &denominator,
                       const MatrixSum &mass,
                       const unsigned int n_steps,
                       const double tolerance)
  {
    OwnedVector image;
    const LinearMap quotient = [&](const OwnedVector &v, OwnedVector &result) {
      numerator.multiply(v, image);
      if (!solver.solve(denominator, image, {0., tolerance}, result))
        throw RunError("a linear system of the stability analysis cannot be solved");
    };
    const LinearMap inner_product = [&](const OwnedVector &v, OwnedVector &result) {
      if (mass.symmetric())
        mass.multiply(v, result);
      else
        result = v;
    };
    return ritz_values(solver.layout(), quotient, inner_product, n_steps);
  }
} // namespace hereditas
