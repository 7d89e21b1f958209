#include <hereditas/base/dense_matrix.h>
#include <hereditas/base/mpi.h>
#include <hereditas/base/vectorize.h>
#include <hereditas/reduction/projected_system.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <utility>

namespace hereditas
{
  namespace
  {
    constexpr std::size_t capacity = Subspace::capacity;

    /** A sketch gives a length to about 1/sqrt(2 n_buckets), or 9%. */
    constexpr std::size_t n_buckets = 64;

    /** The top bit of the SplitMix64 hash, so that all ranks and runs agree. */
    double
    random_sign(const int index)
    {
      std::uint64_t bits = (index + 1ULL) * 0x9e3779b97f4a7c15ULL;
      bits = (bits ^ bits >> 30U) * 0xbf58476d1ce4e5b9ULL;
      bits = (bits ^ bits >> 27U) * 0x94d049bb133111ebULL;
      return bits >> 63U == 0 ? 1. : -1.;
    }

    HEREDITAS_VECTORIZED void
    add_to_buckets(const OwnedVector &a, const OwnedVector &b, double *__restrict buckets)
    {
      for (std::size_t first = 0; first < a.size(); first += n_buckets)
        for (std::size_t i = 0; i < std::min(n_buckets, a.size() - first); ++i)
          buckets[i] += a[first + i] * b[first + i];
    }

  } // namespace

  ProjectedSystem::ProjectedSystem(Subspace &subspace,
                                   std::vector<const OwnedVector *> constant_loads)
    : subspace(subspace)
    , constant_loads(std::move(constant_loads))
  {
  }

  void
  ProjectedSystem::begin()
  {
    known_loads.erase(std::remove_if(known_loads.begin(), known_loads.end(),
                                     [this](const Load &load) { return changes(load); }),
                      known_loads.end());
  }

  bool
  ProjectedSystem::changes(const Load &load) const
  {
    return std::count(constant_loads.begin(), constant_loads.end(), load.vector) == 0;
  }

  bool
  ProjectedSystem::has_changing_load() const
  {
    return std::any_of(known_loads.begin(), known_loads.end(),
                       [this](const Load &load) { return changes(load); });
  }

  ProjectedSystem::Solution
  ProjectedSystem::solve(const MatrixSum &matrix,
                         const Combination &loads,
                         const ProductSum &products)
  {
    assert(subspace.is_reduced() && !matrix.entries().empty() && "there is a basis and a mass");
    const MatrixSum::Entry &mass = matrix.entries().front();
    if (images.empty())
      choose_scaling(*mass.item);
    std::vector<const SparseMatrix *> matrices;
    for (const MatrixSum::Entry &entry : matrix.entries())
      matrices.push_back(entry.item);
    for (const ProductSum::Product &product : products.entries())
      matrices.push_back(product.matrix);
    update(matrices);

    OwnedVector residual(capacity + n_buckets, 0.), factor(capacity);
    for (const Combination::Entry &load : loads.entries())
      add(residual, load.weight, summary_of(*load.item));
    for (const ProductSum::Product &product : products.entries())
      {
        product.factor.evaluate(factor);
        add_image(1., *product.matrix, factor, residual);
      }
    OwnedVector coordinates = galerkin_solution(matrix, residual);
    for (const MatrixSum::Entry &entry : matrix.entries())
      add_image(-entry.weight, *entry.item, coordinates, residual);

    OwnedVector defect(residual.begin() + capacity, residual.end());
    scale(defect, 1. / (std::sqrt(static_cast<double>(subspace.layout.n_global())) * mass.weight));
    return {std::move(coordinates), std::move(defect)};
  }

  OwnedVector
  ProjectedSystem::galerkin_solution(const MatrixSum &matrix, const OwnedVector &right_hand_side)
  {
    const std::size_t n = subspace.basis().size();
    dense::Matrix sum(n, n);
    for (const MatrixSum::Entry &entry : matrix.entries())
      {
        const std::vector<OwnedVector> &columns = images_of(*entry.item).summaries;
        for (std::size_t j = 0; j < n; ++j)
          for (std::size_t i = 0; i < n; ++i)
            sum(i, j) += entry.weight * columns[j][i];
      }
    OwnedVector solution(right_hand_side.begin(), right_hand_side.begin() + n);
    for (std::size_t j = 0; j < n; ++j)
      if (!subspace.is_free(j))
        {
          for (std::size_t i = 0; i < n; ++i)
            sum(i, j) = sum(j, i) = i == j ? 1. : 0.;
          solution[j] = 0.;
        }
    // The residual will show it if the projected matrix is singular.
    if (!dense::solve(std::move(sum), solution))
      solution.clear();
    solution.resize(capacity, 0.);
    return solution;
  }

  void
  ProjectedSystem::add_image(const double weight,
                             const SparseMatrix &matrix,
                             const OwnedVector &coordinates,
                             OwnedVector &sum)
  {
    const std::vector<OwnedVector> &summaries = images_of(matrix).summaries;
    for (std::size_t j = 0; j < summaries.size(); ++j)
      add(sum, weight * coordinates[j], summaries[j]);
  }

  void
  ProjectedSystem::choose_scaling(const SparseMatrix &mass)
  {
    scaling = MatrixSum(mass).diagonal();
    for (std::size_t i = 0; i < scaling.size(); ++i)
      scaling[i] = random_sign(subspace.layout.global_indices()[i]) / scaling[i];
    for (const int index : subspace.fixed)
      scaling[index] = 0.;
  }

  OwnedVector
  ProjectedSystem::sketch(const OwnedVector &whole) const
  {
    OwnedVector summary(capacity + n_buckets, 0.);
    add_to_buckets(scaling, whole, &summary[capacity]);
    mpi::sum(&summary[capacity], n_buckets);
    return summary;
  }

  const OwnedVector &
  ProjectedSystem::summary_of(const OwnedVector &vector)
  {
    auto load = std::find_if(known_loads.begin(), known_loads.end(),
                             [&](const Load &known) { return known.vector == &vector; });
    if (load == known_loads.end())
      load = known_loads.insert(load, {&vector, sketch(vector), 0});
    if (load->n_coordinates < subspace.basis().size())
      {
        const OwnedVector missing = dot(subspace.basis(), {&vector}, load->n_coordinates).front();
        std::copy(missing.begin(), missing.end(), &load->summary[load->n_coordinates]);
        load->n_coordinates += missing.size();
      }
    return load->summary;
  }

  ProjectedSystem::Images &
  ProjectedSystem::images_of(const SparseMatrix &matrix)
  {
    const auto found = std::find_if(images.begin(), images.end(),
                                    [&](const Images &known) { return known.matrix == &matrix; });
    return found != images.end() ? *found :
                                   images.emplace_back(Images{&matrix, matrix.revision, {}});
  }

  void
  ProjectedSystem::update(const std::vector<const SparseMatrix *> &matrices)
  {
    std::size_t first = subspace.basis().size();
    for (const SparseMatrix *matrix : matrices)
      {
        Images &known = images_of(*matrix);
        if (known.revision != matrix->revision)
          {
            known = {matrix, matrix->revision, {}};
            ++n_changes;
          }
        first = std::min(first, known.summaries.size());
      }
    for (std::size_t j = first; j < subspace.basis().size(); ++j)
      {
        std::vector<Images *> lagging;
        for (Images &known : images)
          if (known.summaries.size() == j &&
              std::count(matrices.begin(), matrices.end(), known.matrix) > 0)
            lagging.push_back(&known);
        extend(lagging, j);
      }
  }

  void
  ProjectedSystem::extend(const std::vector<Images *> &lagging, const std::size_t j)
  {
    std::vector<OwnedVector> wholes(2 * lagging.size());
    std::vector<const OwnedVector *> needed;
    for (std::size_t p = 0; p < lagging.size(); ++p)
      {
        const SparseMatrix &matrix = *lagging[p]->matrix;
        MatrixSum(matrix).multiply(subspace.basis()[j], wholes[2 * p]);
        lagging[p]->summaries.push_back(sketch(wholes[2 * p]));
        needed.push_back(&wholes[2 * p]);
        if (matrix.symmetric)
          continue;
        matrix.multiply_transposed(subspace.basis()[j], wholes[2 * p + 1]);
        needed.push_back(&wholes[2 * p + 1]);
      }
    const std::vector<OwnedVector> products = dot(subspace.basis(), needed);
    auto product = products.begin();
    for (Images *known : lagging)
      {
        const OwnedVector &column = *product++;
        const OwnedVector &row = known->matrix->symmetric ? column : *product++;
        for (std::size_t i = 0; i <= j; ++i)
          {
            known->summaries[i][j] = row[i];
            known->summaries[j][i] = column[i];
          }
      }
  }

  unsigned int
  ProjectedSystem::take_changes()
  {
    return std::exchange(n_changes, 0);
  }

  void
  ProjectedSystem::truncate(const std::vector<OwnedVector *> &stored, const double relative)
  {
    // Completing the images and rotating them is far cheaper than starting again.
    std::vector<const SparseMatrix *> current;
    for (Images &known : images)
      if (known.revision == known.matrix->revision)
        current.push_back(known.matrix);
    update(current);
    const std::size_t old_size = subspace.basis().size();
    const std::vector<OwnedVector> directions = subspace.truncate(stored, relative);
    known_loads.clear();
    for (Images &known : images)
      {
        std::vector<OwnedVector> summaries;
        for (std::size_t j = 0; known.summaries.size() == old_size && j < directions.size(); ++j)
          {
            OwnedVector &summary = summaries.emplace_back(capacity + n_buckets, 0.);
            add_image(1., *known.matrix, directions[j], summary);
            std::copy_n(rotated(summary, directions).begin(), capacity, summary.begin());
          }
        known.summaries = std::move(summaries);
      }
  }

  void
  ProjectedSystem::clear()
  {
    scaling = {};
    images.clear();
    known_loads.clear();
  }

  void
  ProjectedSystem::serialize(Archive &archive, const std::vector<const SparseMatrix *> &all)
  {
    archive(scaling);
    archive.transfer_size(images);
    for (Images &known : images)
      {
        archive.transfer_pointer(known.matrix, all);
        archive(known.revision, known.summaries);
      }
  }
} // namespace hereditas
