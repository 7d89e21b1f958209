#include "linear_system.h"

#include <cassert>
#include <cmath>
#include <limits>

namespace hereditas
{
  namespace
  {
    constexpr double epsilon = std::numeric_limits<double>::epsilon();

    /**
     * The error that a good preconditioner leaves is rougher than the solution, so its share of the
     * load is larger than its share of the solution. This factor allows for that.
     */
    constexpr double roughness = 10.;

    /** A solution may be small only because the solver is stuck, so the residual must fall anyway.
     */
    constexpr double largest_share = 0.3;

    /** A stable elimination and the product that checks it each lose a few units in the last place.
     */
    constexpr double attainable = 8. * epsilon;
  } // namespace

  void
  zero_fixed(const std::vector<int> &fixed, OwnedVector &vector)
  {
    for (const int index : fixed)
      if (index < static_cast<int>(vector.size()))
        vector[index] = 0.;
  }

  LinearSystem::LinearSystem(const MatrixSum &matrix,
                             const std::vector<int> &fixed,
                             OwnedVector right_hand_side)
    : sum(matrix)
    , fixed(fixed)
    , free_load(std::move(right_hand_side))
  {
    assert(!matrix.entries().empty() && "the matrix has a part");
    assert(free_load.size() == layout().n_owned() && "the load has the owned entries");
    zero_fixed(fixed, free_load);
    norm_of_load = layout().norm(free_load);
  }

  const Layout &
  LinearSystem::layout() const
  {
    return *sum.entries().front().item->pattern->layout;
  }

  LinearMap
  LinearSystem::product() const
  {
    return [this](const OwnedVector &x, OwnedVector &image) {
      sum.multiply(x, image);
      zero_fixed(fixed, image);
    };
  }

  OwnedVector
  LinearSystem::residual(const OwnedVector &x) const
  {
    OwnedVector result;
    product()(x, result);
    scale_and_add(result, -1., free_load);
    return result;
  }

  bool
  LinearSystem::accepts(const OwnedVector &x,
                        const double norm_of_x,
                        const OwnedVector &residual,
                        const Accuracy &accuracy)
  {
    const double norm = layout().norm(residual);
    if (norm == 0.)
      return true;
    if (!(norm_of_x > 0.) || !std::isfinite(norm_of_x))
      return false;
    const double share = roughness * accuracy.bound(norm_of_x) / norm_of_x;
    if (norm <= std::min(share, largest_share) * norm_of_load)
      return true;
    if (!magnitude)
      magnitude = norm_without_cancellation(x) / norm_of_x;
    return norm <= attainable * *magnitude * norm_of_x;
  }

  double
  LinearSystem::norm_without_cancellation(const OwnedVector &x) const
  {
    const Pattern &pattern = *sum.entries().front().item->pattern;
    OwnedVector buffer, result(pattern.n_rows(), 0.);
    const double *ghosted = layout().with_ghosts(x, buffer);
    for (const auto &[weight, part] : sum.entries())
      for (std::size_t row = 0; row < result.size(); ++row)
        {
          double of_part = 0.;
          for (std::size_t j = pattern.row_start[row]; j < pattern.row_start[row + 1]; ++j)
            of_part += std::abs(part->values()[j] * ghosted[pattern.columns[j]]);
          result[row] += std::abs(weight) * of_part;
        }
    layout().compress(result);
    zero_fixed(fixed, result);
    return layout().norm(result);
  }

  OwnedVector
  LinearSystem::diagonal_round_off(const OwnedVector &x) const
  {
    OwnedVector result(x.size(), 0.), computed;
    for (const auto &[weight, part] : sum.entries())
      {
        const OwnedVector &diagonal =
          part->diagonal() ? *part->diagonal() : (computed = MatrixSum(*part).diagonal());
        const double factor = epsilon * std::abs(weight);
        const std::size_t n = x.size();
#pragma omp simd
        for (std::size_t i = 0; i < n; ++i)
          result[i] += factor * std::abs(diagonal[i]) * x[i];
      }
    return result;
  }
} // namespace hereditas
