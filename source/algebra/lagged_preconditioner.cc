#include "lagged_preconditioner.h"

#include <hereditas/base/timing.h>

#include <cassert>
#include <cmath>

#include "linear_system.h"

namespace hereditas
{
  namespace
  {
    /** The largest system that a factorisation takes over. In 3D its factor needs several GB. */
    constexpr std::size_t largest_fallback = 400000;

    /** Above this size a solve waits for memory, and single precision halves the wait. */
    constexpr std::size_t rounding_pays = 30000;

    /** A test to this accuracy finds modes that a cycle misses on 1e-7 of the unknowns or more. */
    constexpr double test_accuracy = 1e-4;

    /** A cycle that suits the problem passes the test in 5 to 20 iterations. */
    constexpr unsigned int test_iterations = 40;

    /** One test does not meet the worst case, so it is trusted by this share only. */
    constexpr double test_margin = 0.3;

    /** A cycle that understates the error by more than this hardly sees some modes at all. */
    constexpr double largest_understatement = 30.;
  } // namespace

  LaggedPreconditioner::LaggedPreconditioner(const std::shared_ptr<const Pattern> &pattern,
                                             std::vector<int> fixed,
                                             const SolverKind kind,
                                             const unsigned int degree)
    : layout(pattern->layout)
    , fixed_unknowns(std::move(fixed))
    , degree(degree)
    , current_kind(kind)
    , may_round(kind == SolverKind::direct && layout->n_global() > rounding_pays)
    , reference(pattern)
  {
    assert(std::is_sorted(fixed_unknowns.begin(), fixed_unknowns.end()) &&
           "the fixed unknowns are sorted");
    create_method();
  }

  void
  LaggedPreconditioner::create_method()
  {
    if (current_kind == SolverKind::multigrid)
      method = make_multigrid(degree, robust_cycle);
    else
      method =
        current_kind == SolverKind::banded ? make_banded_solver() : make_sparse_direct_solver();
    if (current_kind != SolverKind::multigrid && layout->distributed())
      method = make_replicated_solver(std::move(method));
  }

  bool
  LaggedPreconditioner::has_fallback() const
  {
    return current_kind == SolverKind::multigrid &&
           (!robust_cycle || layout->n_global() <= largest_fallback);
  }

  void
  LaggedPreconditioner::fall_back()
  {
    assert(has_fallback() && "another method is left");
    if (!robust_cycle)
      robust_cycle = true;
    else
      current_kind = SolverKind::direct;
    fresh_cost = 1.;
    reference.forget();
    create_method();
  }

  bool
  LaggedPreconditioner::set_up(const MatrixSum &matrix, const bool rough)
  {
    const Stopwatch stopwatch(Activity::solver_setup);
    ++statistics.setups;
    reference.take(matrix, fixed_unknowns);
    wasted = 0.;
    known_reliability = -1.;
    rounded = may_round && rough && matrix.symmetric();
    method->allow_rounding(rounded);
    if (!method->set_up(reference.matrix()))
      reference.forget();
    return reference.exists();
  }

  void
  LaggedPreconditioner::apply(const OwnedVector &residual, OwnedVector &error)
  {
    assert(reference.exists() && "the latest set-up succeeded");
    ++statistics.applications;
    method->apply(residual, error);
    zero_fixed(fixed_unknowns, error);
  }

  double
  LaggedPreconditioner::reliability()
  {
    if (known_reliability < 0.)
      known_reliability = current_kind == SolverKind::multigrid ? measure_reliability() : 1.;
    return known_reliability;
  }

  // No residual shows an error in a soft mode when stiff modes fill the load, as on thin cells or
  // at a high contrast. A system with a known solution does.
  double
  LaggedPreconditioner::measure_reliability()
  {
    // The constant holds the smooth modes, and the rest all others.
    OwnedVector known = patternless_vector(*layout), load, found;
    for (double &entry : known)
      entry += 1.;
    zero_fixed(fixed_unknowns, known);
    const MatrixSum matrix(reference.matrix());
    matrix.multiply(known, load);
    const LinearSystem system(matrix, fixed_unknowns, std::move(load));
    const KrylovMethod krylov{
      *layout,
      system.product(),
      [this](const OwnedVector &residual, OwnedVector &error) { apply(residual, error); },
      {test_accuracy, 0.},
      has_fallback() ? test_iterations : iteration_limit,
      {}};
    const bool converged = krylov.solve(matrix.symmetric(), system.load(), found);
    add(found, -1., known);
    const double understatement = layout->norm(found) / test_accuracy;
    return converged && understatement <= largest_understatement ?
             test_margin / std::max(1., understatement) :
             0.;
  }

  void
  LaggedPreconditioner::note_fresh_cost(const double applications)
  {
    fresh_cost = applications;
  }

  void
  LaggedPreconditioner::note_lagged_cost(const double applications)
  {
    note_waste(std::max(0., applications - fresh_cost));
  }

  void
  LaggedPreconditioner::note_waste(const double applications)
  {
    wasted = std::max(0., wasted + applications);
  }

  bool
  LaggedPreconditioner::is_worn_out() const
  {
    return wasted >= method->setup_cost();
  }

  unsigned int
  LaggedPreconditioner::iteration_budget() const
  {
    return static_cast<unsigned int>(2. * fresh_cost + method->setup_cost());
  }

  void
  LaggedPreconditioner::serialize(Archive &archive, const std::vector<const SparseMatrix *> &all)
  {
    auto stored_kind = static_cast<std::uint32_t>(current_kind);
    bool has_reference = reference.exists();
    archive(stored_kind, has_reference, may_round, rounded, wasted, fresh_cost, statistics.solves,
            statistics.setups, statistics.applications);
    reference.serialize(archive, all, has_reference);
    if (archive.version() >= 3)
      archive(robust_cycle, known_reliability);
    if (!archive.loading())
      return;
    current_kind = static_cast<SolverKind>(stored_kind);
    create_method();
    method->allow_rounding(rounded);
    if (has_reference && !method->set_up(reference.matrix()))
      reference.forget();
  }
} // namespace hereditas
