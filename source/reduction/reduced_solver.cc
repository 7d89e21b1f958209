#include <hereditas/base/timing.h>
#include <hereditas/reduction/reduced_solver.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    /** Smaller systems are solved quickly anyway. */
    constexpr std::size_t fewest_unknowns = 2000;

    /** The most vectors that one solve adds. The last comes from a solve to the full accuracy. */
    constexpr unsigned int max_extensions = 4;

    /** A past that needs more vectors than this is better kept whole. */
    constexpr std::size_t largest_rank = 56;

    /** The basis is truncated at this size, or later if that leaves too little room to grow. */
    constexpr std::size_t usual_size = 44;
    constexpr std::size_t least_room = 16;

    // A step also adds its boundary values, and perhaps a jump.
    static_assert(largest_rank + least_room +
                    std::size_t{max_extensions} * ReducedSolver::max_solves + 3 <=
                  Subspace::capacity);

    /**
     * The bound is far too high for errors in stiff modes, but sharp for the others, which may
     * come to matter at any time. With its factor kept above this, they cannot hide.
     */
    constexpr double least_error_ratio = 0.03;

    /**
     * What the basis lacks is lost in every step, so that many short steps could lose a whole term
     * of the equation. The losses may add up to this many times the tolerance of a solve.
     */
    constexpr double most_drift = 10.;

    /** With more extensions than this for each solve, the full solver alone is faster. */
    constexpr double break_even_extensions = 0.6;

    /** A new basis needs many extensions at first, so it is given up only at this surplus. */
    constexpr double largest_surplus = 40.;

    /** What it costs to project a matrix anew, in extensions. */
    constexpr double projection_cost = 4.;

    /** Version 1 kept the past whole, beside a basis that served only to save solves. */
    void
    skip_basis_of_version_1(Archive &archive, std::uint64_t &reduced_solves)
    {
      std::vector<OwnedVector> table;
      OwnedVector list;
      std::vector<std::uint64_t> revisions;
      double number = 0.;
      std::uint32_t small = 0;
      std::uint64_t large = 0, n_matrices = 0;
      archive(table, list, list, revisions, number, small, small, number, large, large,
              reduced_solves, table, n_matrices);
      for (std::uint64_t i = 0; i < n_matrices; ++i)
        archive(large, large, table);
    }
  } // namespace

  ReducedSolver::ReducedSolver(LinearSolver full_solver,
                               std::vector<const OwnedVector *> constant_loads)
    : full(std::move(full_solver))
    , subspace(full.layout(), full.owned_fixed())
    , projected(subspace, std::move(constant_loads))
  {
  }

  bool
  ReducedSolver::needs_review(const Accuracy &accuracy) const
  {
    if (subspace.is_reduced())
      return subspace.basis().size() >= size_limit || surplus_extensions > largest_surplus;
    // A bound relative to the correction alone asks for more than a small space can give.
    return pause_left == 0 && accuracy.absolute > 0. && full.change_is_costly() &&
           full.layout().n_global() >= fewest_unknowns;
  }

  void
  ReducedSolver::review(const std::vector<OwnedVector *> &stored, const double relative)
  {
    const Stopwatch stopwatch(Activity::linear_solves);
    // Whole vectors carry the full solver's noise, which must not count towards their rank.
    if (!subspace.is_reduced())
      subspace.reduce(stored, 0.1 * relative, largest_rank);
    // Truncations recur, and their errors add up.
    else if (surplus_extensions <= largest_surplus)
      projected.truncate(stored, 1e-3 * relative);
    const std::size_t size = subspace.basis().size();
    size_limit = std::max(usual_size, size + least_room);
    if (subspace.is_reduced() && (surplus_extensions > largest_surplus || size > largest_rank))
      subspace.restore(stored);
    if (!subspace.is_reduced())
      pause();
  }

  void
  ReducedSolver::pause()
  {
    projected.clear();
    drift.clear();
    pause_left = next_pause;
    next_pause *= 2;
    surplus_extensions = 0.;
  }

  bool
  ReducedSolver::solve(const MatrixSum &matrix,
                       const Combination &loads,
                       const ProductSum &products,
                       const Accuracy &accuracy,
                       OwnedVector &solution)
  {
    if (!subspace.is_reduced())
      {
        pause_left -= pause_left > 0 ? 1 : 0;
        return full.solve(matrix, evaluate(loads, products), accuracy, solution);
      }
    const Stopwatch stopwatch(Activity::linear_solves);
    const std::uint64_t before = full.statistics().solves;
    const bool solved = solve_reduced(matrix, loads, products, accuracy, solution);
    const auto n_extensions = static_cast<double>(full.statistics().solves - before);
    reduced_solves += n_extensions == 0. ? 1 : 0;
    surplus_extensions =
      std::max(0., surplus_extensions + n_extensions + projection_cost * projected.take_changes() -
                     break_even_extensions);
    return solved;
  }

  bool
  ReducedSolver::solve_reduced(const MatrixSum &matrix,
                               const Combination &loads,
                               const ProductSum &products,
                               const Accuracy &accuracy,
                               OwnedVector &solution)
  {
    projected.begin();
    ProjectedSystem::Solution current = projected.solve(matrix, loads, products);
    for (unsigned int extension = 1;; ++extension)
      {
        solution = current.coordinates;
        const double size = subspace.norms({Combination(solution)}).front();
        const double tolerance = accuracy.bound(size);
        const double estimate = excess(current.defect, tolerance);
        if (estimate <= 1.)
          return true;
        drift.clear();

        ProductSum remaining = products;
        remaining.add(-1., matrix, Combination(solution));
        const OwnedVector &miss = evaluate(loads, remaining);
        // A bound relative to a solution that is still 0 says nothing, so any direction will do.
        const bool has_no_scale = size == 0. && estimate > 1e20;
        const bool last = extension == max_extensions || !(std::isfinite(estimate) || has_no_scale);
        // Sharper directions keep the basis small, which pays where each step passes over it.
        const double reduction =
          has_no_scale ? 1e-6 : (projected.has_changing_load() ? 0.01 : 0.3) / estimate;
        // The last solve is not measured again, so it gets a margin.
        const bool found = last ? full.solve(matrix, miss, {0.4 * tolerance, 0.}, error) :
                                  full.approximate(matrix, miss, reduction, error);
        if (!found || !std::isfinite(dot(error, error)))
          return false;
        add(solution, 1., subspace.store(error));
        if (last)
          return true;

        ProjectedSystem::Solution better = projected.solve(matrix, loads, products);
        Combination step(better.coordinates);
        step.add(-1., current.coordinates);
        // One extension sees one mode, so an earlier, larger ratio fades only by halves.
        error_ratio = std::max({least_error_ratio, 0.5 * error_ratio,
                                subspace.norms({step}).front() / local_length(current.defect)});
        current = std::move(better);
      }
  }

  double
  ReducedSolver::excess(const OwnedVector &defect, const double tolerance)
  {
    const double bound = local_length(defect);
    if (bound == 0.)
      return 0.;
    drift.resize(defect.size(), 0.);
    add(drift, 1. / tolerance, defect);
    return error_ratio * std::max(bound / tolerance, local_length(drift) / most_drift);
  }

  const OwnedVector &
  ReducedSolver::evaluate(Combination loads, const ProductSum &products)
  {
    const Stopwatch stopwatch(Activity::residuals);
    expanded.clear();
    for (const ProductSum::Product &product : products.entries())
      expanded.add(1., MatrixSum(*product.matrix), subspace.expand(product.factor));
    expanded.evaluate(full.layout(), applied);
    loads.add(1., applied);
    residual.resize(applied.size());
    loads.evaluate(residual);
    return residual;
  }

  void
  ReducedSolver::serialize(Archive &archive, const std::vector<const SparseMatrix *> &all)
  {
    if (archive.version() == 1)
      skip_basis_of_version_1(archive, reduced_solves);
    else
      {
        archive(error_ratio, drift, surplus_extensions, size_limit, pause_left, next_pause,
                reduced_solves, subspace);
        projected.serialize(archive, all);
      }
    full.serialize(archive, all);
  }
} // namespace hereditas
