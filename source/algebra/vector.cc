#include <hereditas/algebra/vector.h>
#include <hereditas/base/mpi.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <functional>

#include "simd.h"

namespace hereditas
{
  namespace
  {
    HEREDITAS_VECTORIZED double
    sum_products(const double *a, const double *b, const std::size_t n)
    {
      using simd::lanes;
      simd::Lanes s0{}, s1{}, s2{}, s3{};
      std::size_t i = 0;
      for (; i + 4 * simd::width <= n; i += 4 * simd::width)
        {
          s0 += lanes(a + i)[0] * lanes(b + i)[0];
          s1 += lanes(a + i)[1] * lanes(b + i)[1];
          s2 += lanes(a + i)[2] * lanes(b + i)[2];
          s3 += lanes(a + i)[3] * lanes(b + i)[3];
        }
      const simd::Lanes all = (s0 + s1) + (s2 + s3);
      double sum = (all[0] + all[1]) + (all[2] + all[3]);
      for (; i < n; ++i)
        sum += a[i] * b[i];
      return sum;
    }

    /** Memory serves this many streams at once much faster than one. */
    constexpr std::size_t n_streams = 4;
    using Streams = std::array<const double *, n_streams>;

    /** The inner products of the @p streams with each of the first @p count of @p others. */
    template <std::size_t count>
    HEREDITAS_VECTORIZED void
    cross_products(const Streams &streams,
                   const OwnedVector *const *others,
                   std::array<double, n_streams> *result)
    {
      const std::size_t n = others[0]->size();
      std::array<const double *, count> b{};
      for (std::size_t k = 0; k < count; ++k)
        b[k] = others[k]->data();
      simd::Lanes sums[count][n_streams] = {};
      std::size_t i = 0;
      for (; i + simd::width <= n; i += simd::width)
        for (std::size_t k = 0; k < count; ++k)
          for (std::size_t j = 0; j < n_streams; ++j)
            sums[k][j] += *simd::lanes(streams[j] + i) * *simd::lanes(b[k] + i);
      for (std::size_t k = 0; k < count; ++k)
        for (std::size_t j = 0; j < n_streams; ++j)
          {
            result[k][j] = (sums[k][j][0] + sums[k][j][1]) + (sums[k][j][2] + sums[k][j][3]);
            for (std::size_t last = i; last < n; ++last)
              result[k][j] += streams[j][last] * b[k][last];
          }
    }

    HEREDITAS_VECTORIZED void
    scale_entries(double *y, const double factor, const std::size_t n)
    {
      for (std::size_t i = 0; i < n; ++i)
        y[i] *= factor;
    }

    HEREDITAS_VECTORIZED void
    add_one(double *__restrict y, const double factor, const double *x, const std::size_t n)
    {
      for (std::size_t i = 0; i < n; ++i)
        y[i] += factor * x[i];
    }

    /** y = sum of the first @p count entries, plus y if @p keep. */
    template <std::size_t count, bool keep>
    HEREDITAS_VECTORIZED void
    combine(double *__restrict y,
            const Combination::Entry *entries,
            const std::size_t first,
            const std::size_t n)
    {
      std::array<const double *, count> x{};
      std::array<double, count> weights{};
      for (std::size_t j = 0; j < count; ++j)
        {
          x[j] = entries[j].item->data() + first;
          weights[j] = entries[j].weight;
        }
#pragma omp simd
      for (std::size_t i = 0; i < n; ++i)
        {
          double sum = keep ? y[i] : 0.;
          for (std::size_t j = 0; j < count; ++j)
            sum += weights[j] * x[j][i];
          y[i] = sum;
        }
    }
  } // namespace

  double
  local_dot(const double *a, const double *b, const std::size_t n)
  {
    return sum_products(a, b, n);
  }

  double
  local_length(const OwnedVector &v)
  {
    return std::sqrt(local_dot(v.data(), v.data(), v.size()));
  }

  double
  dot(const OwnedVector &a, const OwnedVector &b)
  {
    assert(a.size() == b.size() && "the vectors have one size");
    return mpi::sum(local_dot(a.data(), b.data(), a.size()));
  }

  std::vector<std::vector<double>>
  dot(const std::vector<OwnedVector> &basis,
      const std::vector<const OwnedVector *> &vectors,
      const std::size_t skipped)
  {
    std::vector<std::vector<double>> products(vectors.size());
    std::vector<std::array<double, n_streams>> parts(vectors.size());
    for (std::size_t first = skipped; first < basis.size(); first += n_streams)
      {
        const std::size_t count = std::min(n_streams, basis.size() - first);
        Streams streams{};
        for (std::size_t j = 0; j < n_streams; ++j)
          streams[j] = basis[first + std::min(j, count - 1)].data();
        for (std::size_t k = 0; k < vectors.size(); k += 2)
          (k + 1 < vectors.size() ? cross_products<2> : cross_products<1>)(streams, &vectors[k],
                                                                           &parts[k]);
        for (std::size_t k = 0; k < vectors.size(); ++k)
          products[k].insert(products[k].end(), parts[k].begin(), parts[k].begin() + count);
      }
    for (std::vector<double> &row : products)
      mpi::sum(row.data(), row.size());
    return products;
  }

  void
  add(OwnedVector &y, const double factor, const OwnedVector &x)
  {
    assert(x.size() >= y.size() && "x covers y");
    add_one(y.data(), factor, x.data(), y.size());
  }

  void
  scale(OwnedVector &y, const double factor)
  {
    scale_entries(y.data(), factor, y.size());
  }

  HEREDITAS_VECTORIZED void
  scale_and_add(OwnedVector &y, const double factor, const OwnedVector &x)
  {
    assert(x.size() == y.size() && "the vectors have one size");
    std::transform(y.begin(), y.end(), x.begin(), y.begin(),
                   [factor](const double a, const double b) { return factor * a + b; });
  }

  HEREDITAS_VECTORIZED void
  multiply_entries(const OwnedVector &a, const OwnedVector &b, OwnedVector &y)
  {
    assert(a.size() <= b.size() && "each entry has a factor");
    y.resize(a.size());
    std::transform(a.begin(), a.end(), b.begin(), y.begin(), std::multiplies<>());
  }

  void
  scatter(const OwnedVector &values, const std::vector<int> &indices, OwnedVector &y)
  {
    assert(values.size() >= indices.size() && "each index has a value");
    for (std::size_t i = 0; i < indices.size(); ++i)
      y[indices[i]] = values[i];
  }

  void
  Combination::evaluate(OwnedVector &result) const
  {
    constexpr std::size_t stride = 8 * chunk_size;
    for (std::size_t first = 0; first < result.size(); first += stride)
      evaluate(first, std::min(stride, result.size() - first), result.data() + first);
  }

  void
  Combination::evaluate(const std::size_t first, const std::size_t n, double *result) const
  {
    constexpr std::size_t group = 6;
    static const std::array start = {combine<0, false>,    combine<1, false>, combine<2, false>,
                                     combine<3, false>,    combine<4, false>, combine<5, false>,
                                     combine<group, false>};
    const std::vector<Entry> &list = entries();
    assert(std::all_of(list.begin(), list.end(),
                       [&](const Entry &entry) { return first + n <= entry.item->size(); }) &&
           "all vectors have these entries");
    const std::size_t n_first = list.empty() ? 0 : (list.size() - 1) % group + 1;
    start[n_first](result, list.data(), first, n);
    for (std::size_t j = n_first; j < list.size(); j += group)
      combine<group, true>(result, &list[j], first, n);
  }

  std::vector<const OwnedVector *>
  evaluate(const std::vector<Combination> &sums,
           const std::size_t size,
           std::vector<OwnedVector> &buffers)
  {
    buffers.resize(std::max(buffers.size(), sums.size()));
    std::vector<const OwnedVector *> results(sums.size());
    std::vector<std::size_t> computed;
    for (std::size_t j = 0; j < sums.size(); ++j)
      if (const auto &entries = sums[j].entries(); entries.size() == 1 && entries[0].weight == 1.)
        results[j] = entries[0].item;
      else
        {
          buffers[j].resize(size);
          results[j] = &buffers[j];
          computed.push_back(j);
        }
    constexpr std::size_t stride = 4 * chunk_size;
    for (std::size_t first = 0; first < size; first += stride)
      for (const std::size_t j : computed)
        sums[j].evaluate(first, std::min(stride, size - first), &buffers[j][first]);
    return results;
  }
} // namespace hereditas
