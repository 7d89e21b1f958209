#include <hereditas/algebra/recycling_solver.h>
#include <hereditas/base/timing.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    /** When the space reaches the first size, it is cut back to the second. */
    constexpr std::size_t largest_size = 32;
    constexpr std::size_t compressed_size = 20;

    /** The solutions that the compressed space should still hold, each weighted less than the next.
     */
    constexpr std::size_t remembered_solutions = 60;
    constexpr double fading = 0.7;

    /** The most solves in a row that go by the estimate of the error alone. */
    constexpr std::uint32_t most_trust = 6;

    /** Smaller systems are solved quickly anyway. */
    constexpr std::size_t fewest_unknowns = 2000;

    double
    length(const std::vector<double> &coordinates)
    {
      return std::sqrt(local_dot(coordinates.data(), coordinates.data(), coordinates.size()));
    }

    void
    remove_component(std::vector<double> &v, const std::vector<double> &direction)
    {
      add(v, -local_dot(v.data(), direction.data(), v.size()), direction);
    }
  } // namespace

  RecyclingSolver::RecyclingSolver(LinearSolver full_solver)
    : full(std::move(full_solver))
  {
  }

  bool
  RecyclingSolver::solve(const MatrixSum &matrix,
                         const Vector &residual,
                         const Accuracy &accuracy,
                         const Vector &guess,
                         Vector &correction)
  {
    const Layout &layout = full.layout();
    // A bound relative to the correction asks for more than a small space can give.
    const bool suitable =
      full.change_is_costly() && layout.n_global() >= fewest_unknowns && accuracy.relative == 0.;
    if (!suitable || rest_left > 0)
      {
        rest_left -= suitable ? 1 : 0;
        return full.solve(matrix, residual, accuracy, correction);
      }

    const Stopwatch stopwatch(Activity::linear_solves);
    const double tolerance = accuracy.absolute;
    const double euclidean_tolerance =
      tolerance * std::sqrt(static_cast<double>(layout.n_global()));
    load = residual;
    free_guess = guess;
    full.zero_fixed(load);
    full.zero_fixed(free_guess);
    double failures = 4. * subspace.update(matrix);
    if (subspace.size() >= largest_size)
      compress(euclidean_tolerance);

    Subspace::Coordinates coordinates = galerkin_solve(matrix, euclidean_tolerance, correction);
    matrix.multiply(correction, remaining);
    full.zero_fixed(remaining);
    add(remaining, -1., load);
    const bool rescaled = rescale(matrix);
    const double residual_norm = scaled_norm(remaining), estimate = gain * residual_norm;
    if (!rescaled && estimate <= tolerance && unchecked < trust)
      {
        ++unchecked;
        ++recycled;
      }
    else
      {
        // A mere check needs only the size of the error.
        const double reduction = trust == 0            ? 0. :
                                 estimate <= tolerance ? 0.5 :
                                                         0.4 * tolerance / estimate;
        if (!full.solve(matrix, remaining, {0.4 * tolerance, reduction}, error))
          return false;
        const double size = layout.norm(error);
        const bool misjudged = size > 3. * std::max(estimate, tolerance);
        trust = misjudged ? 0 : std::min(trust + 1, most_trust);
        unchecked = 0;
        if (residual_norm > 0.)
          gain = std::max(size / residual_norm, 0.5 * gain);
        // An error that is negligible would only clutter the space.
        if (size > 0.5 * tolerance)
          {
            add(correction, -1., error);
            const Subspace::Coordinates added = subspace.append(error);
            coordinates.resize(added.size(), 0.);
            add(coordinates, -1., added);
            failures += 1.;
          }
      }

    if (solutions.size() >= remembered_solutions)
      solutions.erase(solutions.begin());
    solutions.push_back(std::move(coordinates));
    keep_score(failures);
    return true;
  }

  Subspace::Coordinates
  RecyclingSolver::galerkin_solve(const MatrixSum &matrix,
                                  const double tolerance,
                                  Vector &correction)
  {
    // The prediction would magnify, from step to step, whatever part of the solution stayed outside
    // the space. So that part of the guess is removed if it is negligible, and else taken in.
    correction.resize(load.size());
    for (bool taken_in = false;; taken_in = true)
      {
        std::vector<Subspace::Coordinates> projected = subspace.project({&load, &free_guess});
        Subspace::Coordinates &coordinates = projected[0];
        if (!subspace.solve(matrix, coordinates))
          std::fill(coordinates.begin(), coordinates.end(), 0.);
        const double inside = length(coordinates);
        add(coordinates, 1., projected[1]);
        Combination sum = subspace.expand(coordinates);
        sum.add(-1., free_guess);
        sum.evaluate(correction);

        if (taken_in || dot(correction, correction) - inside * inside <=
                          std::pow(0.1 * tolerance, 2) + 1e-12 * inside * inside)
          return coordinates;
        subspace.append(free_guess);
        subspace.update(matrix);
      }
  }

  bool
  RecyclingSolver::rescale(const MatrixSum &matrix)
  {
    const std::vector<MatrixSum::Entry> &entries = matrix.entries();
    bool close = entries.size() == weights.size();
    for (std::size_t i = 0; close && i < entries.size(); ++i)
      close = entries[i].matrix->revision == revisions[i] &&
              std::abs(std::log2(entries[i].weight / weights[i])) < 1.;
    if (close)
      return false;
    weights.clear();
    revisions.clear();
    for (const MatrixSum::Entry &entry : entries)
      {
        weights.push_back(entry.weight);
        revisions.push_back(entry.matrix->revision);
      }
    inverse_diagonal = matrix.diagonal();
    for (double &entry : inverse_diagonal)
      entry = entry != 0. ? 1. / entry : 0.;
    return true;
  }

  double
  RecyclingSolver::scaled_norm(const Vector &residual)
  {
    error.resize(residual.size());
    std::transform(residual.begin(), residual.end(), inverse_diagonal.begin(), error.begin(),
                   std::multiplies<>());
    return full.layout().norm(error);
  }

  void
  RecyclingSolver::compress(const double tolerance)
  {
    // Gram-Schmidt with pivoting, in which a solution counts the less the older it is.
    for (Subspace::Coordinates &solution : solutions)
      solution.resize(subspace.size(), 0.);
    std::vector<Subspace::Coordinates> rests = solutions, directions;

    for (std::size_t i = 0; i < rests.size(); ++i)
      scale(rests[i], std::pow(fading, rests.size() - 1 - i));
    while (directions.size() < compressed_size)
      {
        Subspace::Coordinates next =
          *std::max_element(rests.begin(), rests.end(),
                            [](const auto &a, const auto &b) { return length(a) < length(b); });
        for (const Subspace::Coordinates &direction : directions)
          remove_component(next, direction);
        if (!(length(next) > 1e-3 * tolerance))
          break;
        scale(next, 1. / length(next));
        for (Subspace::Coordinates &rest : rests)
          remove_component(rest, next);
        directions.push_back(std::move(next));
      }
    subspace.restrict_to(directions);
    for (Subspace::Coordinates &solution : solutions)
      {
        Subspace::Coordinates rotated(directions.size());
        for (std::size_t j = 0; j < directions.size(); ++j)
          rotated[j] = local_dot(solution.data(), directions[j].data(), solution.size());
        solution = std::move(rotated);
      }
  }

  void
  RecyclingSolver::keep_score(const double failures)
  {
    // Recycling pays while it saves every third full solve. It is given credit to build its space.
    debt = std::max(0., debt + (failures > 0. ? failures : -2.));
    if (debt < 40.)
      return;
    rest_left = next_rest;
    next_rest *= 2;
    debt = 15.;
    subspace.clear();
    solutions.clear();
  }

  void
  RecyclingSolver::serialize(Archive &archive, const std::vector<const SparseMatrix *> &all)
  {
    archive(solutions, inverse_diagonal, weights, revisions, gain, trust, unchecked, debt,
            rest_left, next_rest, recycled);
    subspace.serialize(archive, all);
    full.serialize(archive, all);
  }
} // namespace hereditas
