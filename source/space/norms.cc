#include <hereditas/base/mpi.h>
#include <hereditas/space/display_mesh.h>
#include <hereditas/space/norms.h>

#include <algorithm>
#include <cmath>

namespace hereditas
{
  namespace
  {
    /** An exact solution may be singular at the start, as the heat kernel is. */
    void
    subtract(CellBatch &batch,
             const Expression &exact,
             const double time,
             const bool may_be_singular,
             std::vector<double> &values)
    {
      std::vector<double> exact_values;
      const Arguments now = Arguments().set(variables::t, time);
      if (may_be_singular || time == 0.)
        batch.sample(exact, now, exact_values);
      else
        batch.evaluate(exact, now, exact_values);
      add(values, -1., exact_values);
    }

    double
    integrate_square(const CellBatch &batch, const std::vector<double> &values)
    {
      double sum = 0.;
      for (std::size_t i = 0; i < values.size(); ++i)
        sum += batch.weights()[i] * values[i] * values[i];
      return sum;
    }

    /** An error that is NaN has no bound, and MPI's maximum would lose it: it counts as infinite.
     */
    void
    raise_to_largest(double &largest, const std::vector<double> &values)
    {
      for (const double value : values)
        largest = std::isnan(value) ? INFINITY : std::max(largest, std::abs(value));
    }
  } // namespace

  double
  Norms::Errors::h1() const
  {
    return std::hypot(l2, h1_seminorm);
  }

  Norms::Norms(const Space &space)
    : space(space)
    , gauss_points(*space.discretization, space.gauss_rule(space.grid.dimension == 1 ? 3 : 1))
    , lattice(*space.discretization,
              [&](std::optional<unsigned int>) { return display_lattice(space); })
  {
  }

  void
  Norms::visit(
    const CellLoop &loop,
    const unsigned int order,
    const OwnedVector &coefficients,
    const std::function<void(CellBatch &, const double *, std::vector<double> &)> &work) const
  {
    std::vector<double> buffer, values;
    const double *local = space.layout().with_ghosts(coefficients, buffer);
    loop.run(order, [&](CellBatch &batch) {
      batch.interpolate(batch.shapes.values, local, values);
      work(batch, local, values);
    });
  }

  Norms::Statistics
  Norms::statistics(const OwnedVector &coefficients) const
  {
    double integral = 0., square = 0., minimum = INFINITY, maximum = -INFINITY;
    visit(gauss_points, 0, coefficients,
          [&](CellBatch &batch, const double *, std::vector<double> &values) {
            for (std::size_t i = 0; i < values.size(); ++i)
              integral += batch.weights()[i] * values[i];
            square += integrate_square(batch, values);
          });
    visit(lattice, 0, coefficients, [&](CellBatch &, const double *, std::vector<double> &values) {
      const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
      minimum = std::min(minimum, *lowest);
      maximum = std::max(maximum, *highest);
    });
    return {mpi::sum(integral), std::sqrt(mpi::sum(square)), mpi::min(minimum), mpi::max(maximum)};
  }

  double
  Norms::l2_error(const OwnedVector &coefficients, const Expression &exact, const double time) const
  {
    double square = 0.;
    visit(gauss_points, 0, coefficients,
          [&](CellBatch &batch, const double *, std::vector<double> &values) {
            subtract(batch, exact, time, false, values);
            square += integrate_square(batch, values);
          });
    return std::sqrt(mpi::sum(square));
  }

  Norms::Errors
  Norms::errors(const OwnedVector &coefficients, const Expression &exact, const double time) const
  {
    const unsigned int dimension = space.grid.dimension;
    std::array<Expression, 3> exact_gradient;
    for (unsigned int d = 0; d < dimension; ++d)
      exact_gradient[d] = exact.derivative(variables::x + d);

    double square = 0., gradient_square = 0., largest = 0.;
    std::array<std::vector<double>, 3> reference_gradient;
    visit(gauss_points, 1, coefficients,
          [&](CellBatch &batch, const double *local, std::vector<double> &values) {
            subtract(batch, exact, time, false, values);
            square += integrate_square(batch, values);
            raise_to_largest(largest, values);
            for (unsigned int a = 0; a < dimension; ++a)
              batch.interpolate(batch.shapes.gradients[a], local, reference_gradient[a]);
            for (unsigned int d = 0; d < dimension; ++d)
              {
                std::fill(values.begin(), values.end(), 0.);
                for (unsigned int a = 0; a < dimension; ++a)
                  for (std::size_t i = 0; i < values.size(); ++i)
                    values[i] += reference_gradient[a][i] * batch.inverse_jacobian(i)[a][d];
                subtract(batch, exact_gradient[d], time, true, values);
                gradient_square += integrate_square(batch, values);
              }
          });
    // A rule that the user chose defines all norms.
    if (!space.settings.quadrature_points)
      visit(lattice, 0, coefficients,
            [&](CellBatch &batch, const double *, std::vector<double> &values) {
              subtract(batch, exact, time, true, values);
              // A formula such as sin(x)/x has no value at a vertex, yet nothing is wrong there.
              values.erase(std::remove_if(values.begin(), values.end(),
                                          [](const double value) { return std::isnan(value); }),
                           values.end());
              raise_to_largest(largest, values);
            });
    return {std::sqrt(mpi::sum(square)), std::sqrt(mpi::sum(gradient_square)), mpi::max(largest)};
  }
} // namespace hereditas
