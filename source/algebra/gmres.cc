#include <hereditas/algebra/krylov.h>

#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/vector_memory.templates.h>

#include "krylov_vector.h"

namespace hereditas
{
  namespace
  {
    /** Ends a run of deal.II's solver, without an exception, when @p is_done says so. */
    class StopWhen : public dealii::SolverControl
    {
    public:
      explicit StopWhen(std::function<bool(unsigned int, double)> is_done)
        : is_done(std::move(is_done))
      {
      }

      State
      check(const unsigned int step, const double residual) override
      {
        return is_done(step, residual) ? success : iterate;
      }

    private:
      std::function<bool(unsigned int, double)> is_done;
    };
  } // namespace

  bool
  KrylovMethod::gmres(const OwnedVector &right_hand_side, OwnedVector &x) const
  {
    // A restart comes after 40 iterations, which a fitting preconditioner never needs.
    const dealii::SolverGMRES<KrylovVector>::AdditionalData n_vectors(42);
    const double to_norm = 1. / std::sqrt(static_cast<double>(layout.n_global()));
    unsigned int n_before = 0, n_iterations = 0;
    double error = 0., bound = -1.;
    StopWhen control([&](const unsigned int step, const double preconditioned_residual) {
      n_iterations = n_before + step;
      error = preconditioned_residual * to_norm;
      // The first error stands for the size of the solution, and must fall even if it is small.
      if (bound < 0.)
        bound = std::min(accuracy.bound(error), 0.3 * error);
      return !(error > bound) || n_iterations >= max_iterations;
    });
    dealii::PrimitiveVectorMemory<KrylovVector> memory;
    dealii::SolverGMRES<KrylovVector> solver(control, memory, n_vectors);

    const KrylovVector load{right_hand_side};
    KrylovVector iterate{OwnedVector(right_hand_side.size(), 0.)};
    OwnedVector residual;
    for (; n_before < max_iterations; n_before = n_iterations + 1)
      {
        solver.solve(KrylovOperator{matrix}, iterate, load, KrylovOperator{preconditioner});
        x = iterate.entries;
        if (!(error <= bound) || !std::isfinite(error))
          return false;
        // An unstable preconditioner makes the first guess at the size far too large.
        const double size = layout.norm(x);
        if (error <= 2. * accuracy.bound(size))
          {
            if (!confirms)
              return true;
            matrix(x, residual);
            scale_and_add(residual, -1., right_hand_side);
            if (confirms(residual, size))
              return true;
          }
        bound = std::min(accuracy.bound(size), 0.1 * error);
      }
    return false;
  }
} // namespace hereditas
