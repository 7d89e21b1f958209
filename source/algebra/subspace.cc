#include <hereditas/algebra/dense.h>
#include <hereditas/algebra/subspace.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace hereditas
{
  std::vector<Subspace::Coordinates>
  Subspace::project(const std::vector<const Vector *> &vectors) const
  {
    return dot(basis, vectors);
  }

  Combination
  Subspace::expand(const Coordinates &coordinates) const
  {
    Combination sum;
    for (std::size_t j = 0; j < coordinates.size(); ++j)
      sum.add(coordinates[j], basis[j]);
    return sum;
  }

  Subspace::Coordinates
  Subspace::append(Vector vector)
  {
    Coordinates coordinates(size(), 0.);
    Vector rest(vector.size());
    const double length = std::sqrt(dot(vector, vector));
    double before = 0., after = length;
    // Where much cancels, what is left needs another round to be orthogonal.
    do
      {
        const Coordinates part = project({&vector}).front();
        add(coordinates, 1., part);
        Combination difference(vector);
        difference.add(-1., expand(part));
        difference.evaluate(rest);
        vector.swap(rest);
        before = std::exchange(after, std::sqrt(dot(vector, vector)));
        if (!(after > 1e-13 * length))
          return coordinates;
      }
    while (after < 0.1 * before);
    scale(vector, 1. / after);
    basis.push_back(std::move(vector));
    coordinates.push_back(after);
    return coordinates;
  }

  void
  Subspace::restrict_to(const std::vector<Coordinates> &directions)
  {
    const std::size_t n = directions.size(), length = basis.front().size();
    std::vector<Combination> sums(n);
    std::transform(directions.begin(), directions.end(), sums.begin(),
                   [this](const Coordinates &c) { return expand(c); });
    std::vector<double> chunks(n * chunk_size);
    for (std::size_t first = 0; first < length; first += chunk_size)
      {
        const std::size_t count = std::min(chunk_size, length - first);
        for (std::size_t j = 0; j < n; ++j)
          sums[j].evaluate(first, count, &chunks[j * chunk_size]);
        for (std::size_t j = 0; j < n; ++j)
          std::copy_n(&chunks[j * chunk_size], count, &basis[j][first]);
      }

    const auto incomplete = [this](const Projection &projection) {
      return projection.entries.size() < size();
    };
    projections.erase(std::remove_if(projections.begin(), projections.end(), incomplete),
                      projections.end());
    for (Projection &projection : projections)
      {
        std::vector<std::vector<double>> rotated(n, std::vector<double>(n, 0.));
        for (std::size_t j = 0; j < n; ++j)
          for (std::size_t k = 0; k < size(); ++k)
            {
              const double image =
                local_dot(projection.entries[k].data(), directions[j].data(), size());
              for (std::size_t i = 0; i < n; ++i)
                rotated[i][j] += directions[i][k] * image;
            }
        projection.entries = std::move(rotated);
      }
    basis.resize(n);
  }

  void
  Subspace::extend(const std::vector<Projection *> &lagging, const std::size_t j)
  {
    std::vector<Vector> images(2 * lagging.size());
    std::vector<const Vector *> needed;
    for (std::size_t p = 0; p < lagging.size(); ++p)
      {
        const SparseMatrix &matrix = *lagging[p]->matrix;
        MatrixSum(matrix).multiply(basis[j], images[2 * p]);
        needed.push_back(&images[2 * p]);
        if (matrix.symmetric)
          continue;
        matrix.multiply_transposed(basis[j], images[2 * p + 1]);
        needed.push_back(&images[2 * p + 1]);
      }
    const std::vector<Coordinates> products = project(needed);
    auto product = products.begin();
    for (Projection *projection : lagging)
      {
        const Coordinates &column = *product++;
        const Coordinates &row = projection->matrix->symmetric ? column : *product++;
        for (std::size_t i = 0; i < j; ++i)
          projection->entries[i].push_back(column[i]);
        projection->entries.emplace_back(row.begin(), row.begin() + j + 1);
      }
  }

  unsigned int
  Subspace::update(const MatrixSum &matrix)
  {
    unsigned int n_changed = 0;
    for (const MatrixSum::Entry &entry : matrix.entries())
      {
        auto projection =
          std::find_if(projections.begin(), projections.end(),
                       [&](const Projection &known) { return known.matrix == entry.matrix; });
        if (projection == projections.end())
          projection = projections.insert(projection, {entry.matrix, entry.matrix->revision, {}});
        if (projection->revision != entry.matrix->revision)
          {
            *projection = {entry.matrix, entry.matrix->revision, {}};
            ++n_changed;
          }
      }
    for (std::size_t j = 0; j < size(); ++j)
      {
        std::vector<Projection *> lagging;
        for (Projection &projection : projections)
          if (projection.entries.size() == j && matrix.weight_of(*projection.matrix) != 0.)
            lagging.push_back(&projection);
        if (!lagging.empty())
          extend(lagging, j);
      }
    return n_changed;
  }

  bool
  Subspace::solve(const MatrixSum &matrix, Coordinates &right_hand_side) const
  {
    std::vector<double> sum(size() * size(), 0.);
    for (const MatrixSum::Entry &entry : matrix.entries())
      for (const Projection &projection : projections)
        for (std::size_t i = 0;
             projection.matrix == entry.matrix && entry.weight != 0. && i < sum.size(); ++i)
          sum[i] += entry.weight * projection.entries[i / size()][i % size()];
    return dense::solve(sum, right_hand_side);
  }

  void
  Subspace::clear()
  {
    basis.clear();
    projections.clear();
  }

  void
  Subspace::serialize(Archive &archive, const std::vector<const SparseMatrix *> &all)
  {
    archive(basis);
    archive.transfer_size(projections);
    for (Projection &projection : projections)
      {
        archive.transfer_pointer(projection.matrix, all);
        archive(projection.revision, projection.entries);
      }
  }
} // namespace hereditas
