#include "matrix_snapshot.h"

#include <hereditas/base/mpi.h>

#include <cassert>
#include <cmath>
#include <limits>

namespace hereditas
{
  namespace
  {
    /** Steps of one nominal size differ by round-off in the times. */
    constexpr double same_weight = 1e-9;

    void
    eliminate(const std::vector<int> &fixed, SparseMatrix &matrix)
    {
      const Pattern &pattern = *matrix.pattern;
      std::vector<double> &values = matrix.values_to_change();
      for (const int row : fixed)
        for (std::size_t j = pattern.row_start[row]; j < pattern.row_start[row + 1]; ++j)
          if (pattern.columns[j] == row)
            values[j] = values[j] != 0. ? std::abs(values[j]) : 1.;
          else
            values[j] = values[pattern.position(pattern.columns[j], row)] = 0.;
    }
  } // namespace

  bool
  has_positive_symmetric_parts(const MatrixSum &matrix)
  {
    return std::all_of(
      matrix.entries().begin(), matrix.entries().end(),
      [](const MatrixSum::Entry &entry) { return entry.weight > 0. && entry.item->symmetric; });
  }

  bool
  MatrixSnapshot::Change::only_scales() const
  {
    return mismatch < same_weight;
  }

  MatrixSnapshot::MatrixSnapshot(std::shared_ptr<const Pattern> pattern)
    : pattern(std::move(pattern))
  {
  }

  void
  MatrixSnapshot::take(const MatrixSum &sum, const std::vector<int> &fixed)
  {
    if (!total)
      total.emplace(pattern);
    sum.evaluate(*total);
    eliminate(fixed, *total);
    diagonal = sum.diagonal();
    summands.clear();
    for (const MatrixSum::Entry &entry : sum.entries())
      summands.push_back({entry.weight, entry.item, entry.item->revision});
  }

  void
  MatrixSnapshot::forget()
  {
    total.reset();
    summands.clear();
  }

  const SparseMatrix &
  MatrixSnapshot::matrix() const
  {
    return total.value();
  }

  MatrixSnapshot::Change
  MatrixSnapshot::change_of(const MatrixSum &later) const
  {
    if (summands.size() != later.entries().size())
      return {};
    double lowest = std::numeric_limits<double>::max(), highest = 0.;
    for (std::size_t i = 0; i < summands.size(); ++i)
      {
        const MatrixSum::Entry &entry = later.entries()[i];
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
  MatrixSnapshot::shrinkage(const MatrixSum &later) const
  {
    assert(exists() && "a snapshot was taken");
    // The first part, the mass, governs the smooth modes, and the diagonal the rough ones.
    double factor =
      std::min(1., later.weight_of(*summands.front().matrix) / summands.front().weight);
    const bool only_grew =
      std::all_of(summands.begin(), summands.end(), [&](const Summand &summand) {
        return summand.matrix->revision == summand.revision && summand.weight > 0. &&
               later.weight_of(*summand.matrix) >= factor * summand.weight * (1. - same_weight);
      });
    if (only_grew && has_positive_symmetric_parts(later))
      return factor;
    const OwnedVector later_diagonal = later.diagonal();
    for (std::size_t i = 0; i < diagonal.size(); ++i)
      if (std::abs(later_diagonal[i]) < factor * std::abs(diagonal[i]))
        factor = std::abs(later_diagonal[i] / diagonal[i]);
    return mpi::min(factor);
  }

  void
  MatrixSnapshot::serialize(Archive &archive,
                            const std::vector<const SparseMatrix *> &all,
                            const bool exists)
  {
    archive.transfer_size(summands);
    for (Summand &summand : summands)
      {
        archive.transfer_pointer(summand.matrix, all);
        archive(summand.weight, summand.revision);
      }
    if (!exists)
      return forget();
    SparseMatrix &stored = archive.loading() ? total.emplace(pattern) : total.value();
    archive(diagonal, stored.values_to_change(), stored.symmetric);
  }
} // namespace hereditas
