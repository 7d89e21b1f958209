#include <hereditas/algebra/linear_solver.h>
#include <hereditas/algebra/mpi.h>
#include <hereditas/base/timing.h>

#include <cmath>
#include <limits>

namespace hereditas
{
  namespace
  {
    constexpr unsigned int iteration_limit = 400;

    /** The largest system that the direct solver takes over when multigrid fails. */
    constexpr std::size_t rescue_limit = 400000;

    /** Above this size a solve waits for memory, and a factor in single precision halves the wait.
     */
    constexpr std::size_t rounding_pays = 30000;

    /** The relative error of a solve with a rounded factor that is still negligible. */
    constexpr double rounding_limit = 1e-4;

    /** Multigrid understates the error, the more the less it suits the problem. */
    constexpr double multigrid_margin = 0.3;

    /** Steps of one nominal size differ by round-off in the times. */
    constexpr double same_weight = 1e-9;

    /** A preconditioner that may understate the error by more than this is not used. */
    constexpr double least_shrinkage = 0.02;

    /** What a direction from a wholly unfit factor wastes, with its passes over a basis, in
     * applications. */
    constexpr double direction_cost = 3.;

    /** In applications: a direction from a preconditioner, with its share of later set-ups, and the
     * first set-up. */
    constexpr double usual_direction_cost = 4.;
    constexpr double first_setup_cost = 30.;

    /** Whether it is that of an adaptive step, which needs only the first digits of a correction.
     */
    bool
    is_rough(const Accuracy &accuracy)
    {
      return accuracy.absolute > 0. &&
             (accuracy.relative == 0. || accuracy.relative > rounding_limit);
    }

    bool
    is_positive(const MatrixSum &matrix)
    {
      return std::all_of(
        matrix.entries().begin(), matrix.entries().end(),
        [](const MatrixSum::Entry &entry) { return entry.weight > 0. && entry.item->symmetric; });
    }

    /** Leaves only a diagonal entry in the rows and columns of the @p fixed unknowns. */
    void
    eliminate(const std::vector<int> &fixed, SparseMatrix &matrix)
    {
      const Pattern &pattern = *matrix.pattern;
      for (const int row : fixed)
        for (std::size_t j = pattern.row_start[row]; j < pattern.row_start[row + 1]; ++j)
          if (pattern.columns[j] == row)
            matrix.values[j] = matrix.values[j] != 0. ? std::abs(matrix.values[j]) : 1.;
          else
            matrix.values[j] = matrix.values[pattern.position(pattern.columns[j], row)] = 0.;
    }
  } // namespace

  SolverKind
  choose_solver(const unsigned int dimension,
                const unsigned int degree,
                const std::size_t n_unknowns)
  {
    if (dimension == 1)
      return SolverKind::banded;
    // Multigrid weakens with the degree, while a direct solver gains nothing from more ranks.
    double limit = dimension == 2 ? (mpi::size() == 1 ? 1.5e6 : 1e5) : 1e4;
    if (degree > 2)
      limit *= 3.;
    return static_cast<double>(n_unknowns) <= limit ? SolverKind::direct : SolverKind::multigrid;
  }

  LinearSolver::LinearSolver(std::shared_ptr<const Pattern> pattern,
                             std::vector<int> fixed,
                             const SolverKind kind,
                             const unsigned int degree)
    : pattern(std::move(pattern))
    , fixed(std::move(fixed))
    , kind(kind)
    , degree(degree)
    , may_round(kind == SolverKind::direct && layout().n_global() > rounding_pays)
  {
    create_preconditioner();
  }

  void
  LinearSolver::create_preconditioner()
  {
    if (kind == SolverKind::multigrid)
      preconditioner = make_multigrid(degree);
    else
      preconditioner =
        kind == SolverKind::banded ? make_banded_solver() : make_sparse_direct_solver();
    if (kind != SolverKind::multigrid && pattern->layout->distributed())
      preconditioner = make_replicated_solver(std::move(preconditioner));
  }

  void
  LinearSolver::begin(const Vector &right_hand_side)
  {
    ++counts.solves;
    load = right_hand_side;
    zero_fixed(load);
  }

  bool
  LinearSolver::solve(const MatrixSum &matrix,
                      const Vector &right_hand_side,
                      const Accuracy &accuracy,
                      Vector &solution)
  {
    const Stopwatch stopwatch(Activity::linear_solves);
    begin(right_hand_side);
    return solve_with_old_setup(matrix, accuracy, solution) ||
           solve_afresh(matrix, accuracy, solution);
  }

  bool
  LinearSolver::approximate(const MatrixSum &matrix,
                            const Vector &right_hand_side,
                            const double reduction,
                            Vector &direction)
  {
    const Stopwatch stopwatch(Activity::linear_solves);
    begin(right_hand_side);
    if (approximate_by_diagonal(matrix, reduction, direction))
      return true;
    if (kind == SolverKind::multigrid)
      return solve_with_old_setup(matrix, {0., reduction}, direction) ||
             solve_afresh(matrix, {0., reduction}, direction);

    // Exact solves with any weights span a rational Krylov space, in which all residuals point one
    // way, so that one direction mends many steps. Iterating or rounding would spoil that.
    wasted += direction_cost * std::pow(change_of(matrix).mismatch, 2);
    if (!reference || rounded || wasted >= preconditioner->setup_cost() ||
        shrinkage(matrix) <= least_shrinkage)
      return solve_afresh(matrix, {}, direction);
    precondition(load, direction);
    return true;
  }

  bool
  LinearSolver::approximate_by_diagonal(const MatrixSum &matrix,
                                        const double reduction,
                                        Vector &direction)
  {
    // A set-up takes as long as hundreds of these iterations, and short steps need few.
    if (counts.setups > 0 || !matrix.symmetric())
      return false;
    Vector inverse = matrix.diagonal();
    for (double &entry : inverse)
      entry = entry != 0. ? 1. / entry : 0.;
    unsigned int n_iterations = 0;
    const LinearMap divide = [&](const Vector &residual, Vector &error) {
      ++n_iterations;
      multiply_entries(residual, inverse, error);
    };
    divide(load, direction);
    const double cost_each = mpi::max(matrix.entries().back().item->stencils ? 0.15 : 0.5);
    const double affordable = usual_direction_cost + first_setup_cost - wasted;
    const KrylovMethod method{layout(),
                              product_with(matrix),
                              divide,
                              {reduction * layout().norm(direction), 0.},
                              static_cast<unsigned int>(std::max(0., affordable) / cost_each)};
    const bool converged = method.conjugate_gradients(load, direction);
    counts.applications += n_iterations;
    wasted = std::max(0., wasted + n_iterations * cost_each - usual_direction_cost);
    return converged;
  }

  bool
  LinearSolver::solve_with_old_setup(const MatrixSum &matrix,
                                     const Accuracy &accuracy,
                                     Vector &solution)
  {
    if (!reference || (rounded && !is_rough(accuracy)))
      return false;
    const auto [factor, mismatch] = change_of(matrix);
    const bool unchanged = mismatch < same_weight;
    // Where every part of the matrix adds stiffness, the mismatch bounds the error of one
    // application.
    if (kind != SolverKind::multigrid &&
        (unchanged || (mismatch < accuracy.relative && is_positive(matrix))))
      {
        precondition(load, solution);
        scale(solution, 1. / factor);
        return true;
      }

    if (!change_is_costly() || wasted >= preconditioner->setup_cost())
      return false;
    const double understatement = shrinkage(matrix);
    const std::uint64_t before = counts.applications;
    const auto budget =
      static_cast<unsigned int>(2. * fresh_applications + preconditioner->setup_cost());
    if (understatement <= least_shrinkage ||
        !iterate(matrix, {accuracy.absolute * understatement, accuracy.relative * understatement},
                 unchanged ? iteration_limit : budget, solution))
      return false;
    if (!unchanged)
      wasted +=
        std::max(0., static_cast<double>(counts.applications - before) - fresh_applications);
    return true;
  }

  bool
  LinearSolver::solve_afresh(const MatrixSum &matrix, const Accuracy &accuracy, Vector &solution)
  {
    if (kind == SolverKind::multigrid)
      {
        const std::uint64_t before = counts.applications;
        if (set_up(matrix) && iterate(matrix, accuracy, iteration_limit, solution))
          {
            fresh_applications = static_cast<double>(counts.applications - before);
            return true;
          }
        if (pattern->layout->n_global() > rescue_limit || !std::isfinite(dot(load, load)))
          return false;
        kind = SolverKind::direct;
        fresh_applications = 1.;
        create_preconditioner();
      }
    rounded = may_round && is_rough(accuracy) && matrix.symmetric();
    preconditioner->allow_rounding(rounded);
    if (!set_up(matrix))
      return false;
    precondition(load, solution);
    if (!rounded)
      return true;

    // An ill-conditioned matrix magnifies the rounding, and then gets double precision for good.
    Vector residual, error;
    product_with(matrix)(solution, residual);
    add(residual, -1., load);
    precondition(residual, error);
    may_round = layout().norm(error) <= rounding_limit * layout().norm(solution);
    return may_round || solve_afresh(matrix, accuracy, solution);
  }

  LinearSolver::Change
  LinearSolver::change_of(const MatrixSum &matrix) const
  {
    if (summands.size() != matrix.entries().size())
      return {};
    double lowest = std::numeric_limits<double>::max(), highest = 0.;
    for (std::size_t i = 0; i < summands.size(); ++i)
      {
        const MatrixSum::Entry &entry = matrix.entries()[i];
        const double ratio = entry.weight / summands[i].weight;
        if (entry.item != summands[i].matrix || entry.item->revision != summands[i].revision ||
            !(ratio > 0.))
          return {};
        lowest = std::min(lowest, ratio);
        highest = std::max(highest, ratio);
      }
    return {(highest + lowest) / 2., (highest - lowest) / (highest + lowest)};
  }

  double
  LinearSolver::shrinkage(const MatrixSum &matrix) const
  {
    // The first part, the mass, governs the smooth modes, and the diagonal the rough ones.
    double factor =
      std::min(1., matrix.weight_of(*summands.front().matrix) / summands.front().weight);
    const bool only_grew =
      std::all_of(summands.begin(), summands.end(), [&](const Summand &summand) {
        return summand.matrix->revision == summand.revision && summand.weight > 0. &&
               matrix.weight_of(*summand.matrix) >= factor * summand.weight * (1. - same_weight);
      });
    if (only_grew && is_positive(matrix))
      return factor;
    const Vector diagonal = matrix.diagonal();
    for (std::size_t i = 0; i < diagonal.size(); ++i)
      if (std::abs(diagonal[i]) < factor * std::abs(reference_diagonal[i]))
        factor = std::abs(diagonal[i] / reference_diagonal[i]);
    return mpi::min(factor);
  }

  bool
  LinearSolver::set_up(const MatrixSum &matrix)
  {
    const Stopwatch stopwatch(Activity::solver_setup);
    ++counts.setups;
    if (!reference)
      reference.emplace(pattern);
    matrix.evaluate(*reference);
    eliminate(fixed, *reference);
    summands.clear();
    for (const MatrixSum::Entry &entry : matrix.entries())
      summands.push_back({entry.weight, entry.item, entry.item->revision});
    if (change_is_costly())
      reference_diagonal = matrix.diagonal();
    wasted = 0.;
    if (!preconditioner->set_up(*reference))
      reference.reset();
    return reference.has_value();
  }

  LinearMap
  LinearSolver::product_with(const MatrixSum &matrix) const
  {
    return [this, &matrix](const Vector &x, Vector &image) {
      matrix.multiply(x, image);
      zero_fixed(image);
    };
  }

  bool
  LinearSolver::iterate(const MatrixSum &matrix,
                        const Accuracy &accuracy,
                        const unsigned int max_iterations,
                        Vector &solution)
  {
    const double margin = kind == SolverKind::multigrid ? multigrid_margin : 1.;
    const KrylovMethod method{
      *pattern->layout,
      product_with(matrix),
      [this](const Vector &residual, Vector &error) { precondition(residual, error); },
      {margin * accuracy.absolute, margin * accuracy.relative},
      max_iterations};
    if (!matrix.symmetric() || !reference->symmetric)
      return method.gmres(load, solution);
    // Conjugate gradients stop early on a matrix that is not definite.
    const std::uint64_t before = counts.applications;
    return method.conjugate_gradients(load, solution) ||
           (counts.applications - before <= max_iterations && method.gmres(load, solution));
  }

  void
  LinearSolver::precondition(const Vector &residual, Vector &error)
  {
    ++counts.applications;
    preconditioner->apply(residual, error);
    zero_fixed(error);
  }

  void
  LinearSolver::zero_fixed(Vector &vector) const
  {
    for (const int index : fixed)
      if (index < static_cast<int>(vector.size()))
        vector[index] = 0.;
  }

  std::vector<int>
  LinearSolver::owned_fixed() const
  {
    return {fixed.begin(),
            std::lower_bound(fixed.begin(), fixed.end(), static_cast<int>(layout().n_owned()))};
  }

  std::string
  LinearSolver::name() const
  {
    return counts.setups == 0 && counts.solves > 0 ? "conjugate gradients with diagonal scaling" :
                                                     preconditioner->name();
  }

  void
  LinearSolver::serialize(Archive &archive, const std::vector<const SparseMatrix *> &all)
  {
    auto stored_kind = static_cast<std::uint32_t>(kind);
    bool has_reference = reference.has_value();
    archive(stored_kind, has_reference, may_round, rounded, wasted, fresh_applications,
            counts.solves, counts.setups, counts.applications);
    archive.transfer_size(summands);
    for (Summand &summand : summands)
      {
        archive.transfer_pointer(summand.matrix, all);
        archive(summand.weight, summand.revision);
      }
    if (archive.loading() && has_reference)
      reference.emplace(pattern);
    if (has_reference)
      archive(reference_diagonal, reference->values, reference->symmetric);
    if (!archive.loading())
      return;
    kind = static_cast<SolverKind>(stored_kind);
    create_preconditioner();
    preconditioner->allow_rounding(rounded);
    if (has_reference)
      preconditioner->set_up(*reference);
  }
} // namespace hereditas
