#include "checked_solve.h"

#include <cmath>

namespace hereditas
{
  namespace
  {
    /** The relative error of a solve with a rounded factor that an adaptive step does not notice.
     */
    constexpr double rounding_limit = 1e-4;

    /** A system counts as singular if round-off in its entries moves the solution by this share. */
    constexpr double sensitivity_limit = 1e-3;

    /** Cycles that suit their problem understate the error by up to about this factor. */
    constexpr double usual_reliability = 0.3;

    /** Whether it is that of an adaptive step, which needs only a correction's first digits. */
    bool
    is_rough(const Accuracy &accuracy)
    {
      return accuracy.absolute > 0. &&
             (accuracy.relative == 0. || accuracy.relative > rounding_limit);
    }

    /** The attempts at one system, from the cheapest to the most robust. */
    struct Attempts
    {
      Outcome
      run()
      {
        if (with_old_setup())
          return Outcome::solved;
        for (; is_multigrid(); preconditioner.fall_back())
          {
            if (with_new_hierarchy())
              return Outcome::solved;
            if (!preconditioner.has_fallback())
              return Outcome::no_convergence;
          }
        return with_new_factor() ? Outcome::solved : Outcome::singular;
      }

      bool
      with_old_setup()
      {
        const MatrixSnapshot &snapshot = preconditioner.snapshot();
        if (!snapshot.exists() || (preconditioner.is_rounded() && !is_rough(accuracy)))
          return false;
        const MatrixSnapshot::Change change = snapshot.change_of(system.matrix());
        // Where every part adds stiffness, the mismatch bounds the error of one application.
        const bool close = change.only_scales() || (change.mismatch < accuracy.relative &&
                                                    has_positive_symmetric_parts(system.matrix()));
        if (close && !is_multigrid())
          {
            preconditioner.apply(system.load(), solution);
            scale(solution, 1. / change.factor);
            if (residual_is_small())
              return !cancels_badly() || !is_swamped(change.factor);
          }

        if (preconditioner.kind() == SolverKind::banded || preconditioner.is_worn_out())
          return false;
        const double shrinkage = snapshot.shrinkage(system.matrix());
        if (shrinkage <= least_shrinkage ||
            !iterate(shrinkage, change.only_scales() && is_multigrid() ?
                                  iteration_limit :
                                  preconditioner.iteration_budget()))
          return false;
        if (!change.only_scales() || !is_multigrid())
          preconditioner.note_lagged_cost(cost);
        return !cancels_badly() || (change.only_scales() && !is_swamped(change.factor));
      }

      bool
      with_new_hierarchy()
      {
        if (!preconditioner.set_up(system.matrix(), false) || !iterate(1., iteration_limit))
          return false;
        preconditioner.note_fresh_cost(cost);
        return !cancels_badly() || !is_swamped(1.);
      }

      bool
      with_new_factor()
      {
        if (!preconditioner.set_up(system.matrix(), is_rough(accuracy)))
          return false;
        preconditioner.apply(system.load(), solution);
        if (preconditioner.is_rounded())
          {
            if (rounding_is_harmless())
              return true;
            // An ill-conditioned matrix magnifies the rounding: it gets double precision for good.
            preconditioner.forbid_rounding();
            return with_new_factor();
          }
        // Iterations mend an elimination whose pivots were small.
        if (!residual_is_small() && !iterate(1., preconditioner.iteration_budget()))
          return false;
        // A singular system whose load happens to fit it shows no cancellation.
        return (preconditioner.is_clearly_regular() && !cancels_badly()) || !is_swamped(1.);
      }

      bool
      rounding_is_harmless()
      {
        const OwnedVector residual = system.residual(solution);
        OwnedVector error;
        preconditioner.apply(residual, error);
        const double size = norm(solution);
        return norm(error) <= rounding_limit * size &&
               system.accepts(solution, size, residual, accuracy) && !cancels_badly();
      }

      /** The preconditioner may understate errors by @p shrinkage, besides its own faults. */
      bool
      iterate(const double shrinkage, const unsigned int max_iterations)
      {
        const double margin =
          shrinkage *
          (checked || !is_multigrid() ? preconditioner.reliability() : usual_reliability);
        if (margin == 0.)
          return false;
        cost = 0.;
        KrylovMethod krylov{system.layout(),
                            system.product(),
                            [this](const OwnedVector &residual, OwnedVector &error) {
                              ++cost;
                              preconditioner.apply(residual, error);
                            },
                            {margin * accuracy.absolute, margin * accuracy.relative},
                            max_iterations,
                            {}};
        if (checked)
          krylov.confirms = [this](const OwnedVector &residual, const double size) {
            return system.accepts(solution, size, residual, accuracy);
          };
        return krylov.solve(system.matrix().symmetric() &&
                              preconditioner.snapshot().matrix().symmetric,
                            system.load(), solution);
      }

      bool
      residual_is_small()
      {
        return system.accepts(solution, norm(solution), system.residual(solution), accuracy);
      }

      /** A cheap sign that is_swamped() may hold: round-off is no longer far below the load. */
      bool
      cancels_badly() const
      {
        return norm(system.diagonal_round_off(solution)) >
               0.1 * sensitivity_limit * system.load_norm();
      }

      /**
       * Whether round-off in the entries spoils the solution, which no residual can show. The
       * matrix is @p factor times that of the set-up.
       */
      bool
      is_swamped(const double factor)
      {
        OwnedVector shift;
        preconditioner.apply(system.diagonal_round_off(solution), shift);
        return !(norm(shift) / factor <=
                 std::max(accuracy.absolute, sensitivity_limit * norm(solution)));
      }

      bool
      is_multigrid() const
      {
        return preconditioner.kind() == SolverKind::multigrid;
      }

      double
      norm(const OwnedVector &vector) const
      {
        return system.layout().norm(vector);
      }

      LinearSystem &system;
      const Accuracy &accuracy;
      LaggedPreconditioner &preconditioner;
      OwnedVector &solution;
      bool checked;

      /** The applications of the latest iterate(). */
      double cost = 0.;
    };
  } // namespace

  Outcome
  checked_solve(LinearSystem &system,
                const Accuracy &accuracy,
                LaggedPreconditioner &preconditioner,
                OwnedVector &solution)
  {
    return Attempts{system, accuracy, preconditioner, solution, true}.run();
  }

  Outcome
  trusting_solve(LinearSystem &system,
                 const Accuracy &accuracy,
                 LaggedPreconditioner &preconditioner,
                 OwnedVector &solution)
  {
    return Attempts{system, accuracy, preconditioner, solution, false}.run();
  }
} // namespace hereditas
