#include <hereditas/algebra/scaled_solver.h>
#include <hereditas/base/mpi.h>
#include <hereditas/base/timing.h>

#include <cassert>
#include <cmath>

namespace hereditas
{
  namespace
  {
    /** Scales may be off by this factor. It costs two of the digits that a solve could reach. */
    constexpr double slack = 100.;

    /** Norms are sums of squares, which underflow soon after this. */
    constexpr double smallest_unit = 1e-140;

    /** A field that has been zero shows its size in the first solution, and confirms it in the
     * next. */
    constexpr unsigned int most_passes = 3;

    bool
    is_far_from_one(const double ratio)
    {
      return ratio > slack || ratio < 1. / slack;
    }

    /** Scaling by it adds no round-off. */
    double
    power_of_two_near(const double value)
    {
      return std::ldexp(1., std::ilogb(value));
    }
  } // namespace

  ScaledSolver::ScaledSolver(LinearSolver &solver, std::shared_ptr<const Pattern> pattern)
    : solver(solver)
    , n_fields(pattern->layout->n_fields())
    , scaled(std::move(pattern))
    , units(n_fields, 1.)
    , row_factors(n_fields, 1.)
  {
  }

  bool
  ScaledSolver::follow(const std::vector<double> &sizes)
  {
    bool moved = false;
    for (std::size_t f = 0; f < n_fields; ++f)
      if (const double size = std::max(sizes[f], smallest_unit);
          sizes[f] > 0. && std::isfinite(size) && is_far_from_one(size / units[f]))
        {
          units[f] = power_of_two_near(size);
          moved = true;
        }
    return moved;
  }

  void
  ScaledSolver::fill(const MatrixSum &matrix, const std::vector<bool> &held)
  {
    std::vector<double> wanted = units;
    wanted.insert(wanted.end(), held.begin(), held.end());
    for (const auto &[weight, part] : matrix.entries())
      wanted.insert(wanted.end(), {weight, static_cast<double>(part->revision)});
    if (is_filled && wanted == signature)
      return;

    // After a checkpoint the entries are computed again, but are not new to the solver.
    const std::uint64_t revision = scaled.revision + (wanted == signature ? 0 : 1);
    scaled.reset(false);
    if (!matrix.entries().empty())
      matrix.evaluate(scaled);
    scaled.symmetric = false;
    scaled.revision = revision;
    signature = std::move(wanted);
    is_filled = true;

    // The pattern has whole blocks, so the fields alternate along each row.
    const Pattern &pattern = *scaled.pattern;
    std::vector<double> &entries = scaled.values_to_change();
    std::vector<double> largest(n_fields, 0.);
    for (std::size_t row = 0; row < pattern.n_rows(); ++row)
      for (std::size_t j = pattern.row_start[row]; j < pattern.row_start[row + 1]; j += n_fields)
        for (std::size_t f = 0; f < n_fields; ++f)
          {
            entries[j + f] *= held[f] || held[row % n_fields] ? 0. : units[f];
            largest[row % n_fields] = std::max(largest[row % n_fields], std::abs(entries[j + f]));
          }
    for (std::size_t f = 0; f < n_fields; ++f)
      if (const double entry = mpi::max(largest[f]);
          entry > 0. && std::isfinite(entry) && is_far_from_one(entry * row_factors[f]))
        row_factors[f] = 1. / power_of_two_near(entry);
    for (std::size_t row = 0; row < pattern.n_rows(); ++row)
      {
        for (std::size_t j = pattern.row_start[row]; j < pattern.row_start[row + 1]; ++j)
          entries[j] *= row_factors[row % n_fields];
        if (held[row % n_fields])
          entries[pattern.diagonal[row]] = 1.;
      }
  }

  bool
  ScaledSolver::solve_filled(const OwnedVector &right_hand_side,
                             const Accuracy &accuracy,
                             const std::vector<bool> &held,
                             OwnedVector &solution)
  {
    OwnedVector load(right_hand_side.size());
    for (std::size_t i = 0; i < load.size(); i += n_fields)
      for (std::size_t f = 0; f < n_fields; ++f)
        load[i + f] = held[f] ? 0. : row_factors[f] * right_hand_side[i + f];
    if (!solver.solve(MatrixSum(scaled), load, accuracy, solution))
      return false;
    for (std::size_t i = 0; i < solution.size(); i += n_fields)
      for (std::size_t f = 0; f < n_fields; ++f)
        solution[i + f] *= units[f];
    return true;
  }

  bool
  ScaledSolver::solve_as_scaled(const MatrixSum &matrix,
                                const OwnedVector &right_hand_side,
                                const double relative,
                                const std::vector<bool> &held,
                                OwnedVector &solution)
  {
    fill(matrix, held);
    return solve_filled(right_hand_side, {0., relative}, held, solution);
  }

  bool
  ScaledSolver::solve(const MatrixSum &matrix,
                      const OwnedVector &right_hand_side,
                      const std::vector<double> &sizes,
                      const std::vector<Accuracy> &accuracies,
                      const std::vector<bool> &held,
                      OwnedVector &solution)
  {
    assert(sizes.size() == n_fields && accuracies.size() == n_fields && held.size() == n_fields &&
           "there is an entry for each field");
    const Stopwatch stopwatch(Activity::linear_solves);
    // A solution may be far larger than its field, so a scale shrinks only after a solve.
    std::vector<double> at_least = units;
    for (std::size_t f = 0; f < n_fields; ++f)
      at_least[f] = signature.empty() ? sizes[f] : std::max(units[f], sizes[f]);
    follow(at_least);

    for (unsigned int pass = 1;; ++pass)
      {
        fill(matrix, held);
        Accuracy accuracy{INFINITY, INFINITY};
        for (std::size_t f = 0; f < n_fields; ++f)
          if (!held[f])
            accuracy = {std::min(accuracy.absolute, accuracies[f].absolute / units[f]),
                        std::min(accuracy.relative, accuracies[f].relative)};
        // The whole error may lie in one field.
        accuracy.absolute /= std::sqrt(n_fields);
        if (!solve_filled(right_hand_side, accuracy, held, solution))
          return false;

        const auto found = solver.layout().field_norms({Combination(solution)});
        std::vector<double> needed(n_fields);
        for (std::size_t f = 0; f < n_fields; ++f)
          needed[f] = std::max(sizes[f], found[f][0]);
        if (!follow(needed) || pass == most_passes)
          return true;
      }
  }

  void
  ScaledSolver::serialize(Archive &archive)
  {
    archive(units, row_factors, signature, scaled.revision);
    is_filled = is_filled && !archive.loading();
  }
} // namespace hereditas
