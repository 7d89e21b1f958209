#include "packed_factor.h"

#include <cholmod.h>

#include <algorithm>
#include <utility>

#include "simd.h"

extern "C" void
dtrsm_(const char *,
       const char *,
       const char *,
       const char *,
       const int *,
       const int *,
       const double *,
       const double *,
       const int *,
       double *,
       const int *);

namespace hereditas
{
  namespace
  {
    using simd::Lanes;
    using simd::lanes;
    using Supernode = PackedFactor::Supernode;

    constexpr int strip = 2 * simd::width;

    /** The columns that are not zero in the strip that starts at @p row. */
    int
    columns_in(const Supernode &node, const int row)
    {
      return std::min(node.width, row + strip);
    }

    HEREDITAS_VECTORIZED void
    substitute_forward(const std::vector<Supernode> &supernodes,
                       const int *rows,
                       const double *values,
                       double *x,
                       double *__restrict own)
    {
      for (const Supernode &node : supernodes)
        {
          for (int j = 0; j < node.width; ++j)
            own[j] = std::exchange(x[node.first_column + j], 0.);
          for (int row = 0; row < node.height; row += strip, rows += strip)
            {
              Lanes upper{}, lower{};
              for (int j = 0; j < columns_in(node, row); ++j, values += strip)
                {
                  upper += lanes(values)[0] * own[j];
                  lower += lanes(values)[1] * own[j];
                }
              for (std::size_t i = 0; i < simd::width; ++i)
                {
                  x[rows[i]] += upper[i];
                  x[rows[i + simd::width]] += lower[i];
                }
            }
        }
    }

    /** @p rows and @p values start at their ends. */
    HEREDITAS_VECTORIZED void
    substitute_backward(const std::vector<Supernode> &supernodes,
                        const int *rows,
                        const double *values,
                        double *x,
                        double *__restrict sums)
    {
      for (auto node = supernodes.rbegin(); node != supernodes.rend(); ++node)
        {
          for (int row = node->height - strip; row >= 0; row -= strip)
            {
              rows -= strip;
              const Lanes upper{x[rows[0]], x[rows[1]], x[rows[2]], x[rows[3]]};
              const Lanes lower{x[rows[4]], x[rows[5]], x[rows[6]], x[rows[7]]};
              for (int j = columns_in(*node, row) - 1; j >= 0; --j)
                {
                  values -= strip;
                  lanes(sums)[j] += lanes(values)[0] * upper + lanes(values)[1] * lower;
                }
            }
          for (int j = 0; j < node->width; ++j)
            {
              const Lanes sum = lanes(sums)[j];
              x[node->first_column + j] = (sum[0] + sum[1]) + (sum[2] + sum[3]);
              lanes(sums)[j] = Lanes{};
            }
        }
    }

    /** Replaces @p block, which is stored by columns, by its product with the inverse of @p
     * triangle. */
    HEREDITAS_VECTORIZED void
    divide(double *__restrict block,
           const Supernode &node,
           const double *triangle,
           const int stride)
    {
      if (const double one = 1.; node.width > 32)
        return dtrsm_("R", "L", "N", "N", &node.height, &node.width, &one, triangle, &stride, block,
                      &node.height);
      for (int j = node.width - 1; j >= 0; --j)
        {
          const double *column = triangle + std::ptrdiff_t{j} * stride;
          const double reciprocal = 1. / column[j];
          for (int row = 0; row < node.height; row += strip)
            {
              Lanes *target = lanes(block + j * node.height + row);
              Lanes upper = target[0], lower = target[1];
              for (int k = j + 1; k < node.width; ++k)
                {
                  upper -= lanes(block + k * node.height + row)[0] * column[k];
                  lower -= lanes(block + k * node.height + row)[1] * column[k];
                }
              target[0] = upper * reciprocal;
              target[1] = lower * reciprocal;
            }
        }
    }
  } // namespace

  void
  PackedFactor::pack(const cholmod_factor &factor)
  {
    const auto array = [](const void *data) { return static_cast<const SuiteSparse_long *>(data); };
    const SuiteSparse_long *first_column = array(factor.super), *first_row = array(factor.pi);
    if (supernodes.empty())
      {
        permutation.assign(array(factor.Perm), array(factor.Perm) + factor.n);
        std::size_t n_values = 0;
        for (std::size_t s = 0; s < factor.nsuper; ++s)
          {
            const int height = (first_row[s + 1] - first_row[s] + strip - 1) / strip * strip;
            const Supernode &node = supernodes.emplace_back(
              Supernode{static_cast<int>(first_column[s]),
                        static_cast<int>(first_column[s + 1] - first_column[s]), height});
            rows.insert(rows.end(), array(factor.s) + first_row[s],
                        array(factor.s) + first_row[s + 1]);
            rows.resize((rows.size() + strip - 1) / strip * strip, static_cast<int>(factor.n));
            for (int row = 0; row < height; row += strip)
              n_values += strip * columns_in(node, row);
            work.resize(std::max(work.size(), simd::width * node.width));
          }
        values.resize(n_values);
      }

    std::vector<double> block;
    double *out = values.data();
    for (std::size_t s = 0; s < factor.nsuper; ++s)
      {
        const Supernode &node = supernodes[s];
        const std::size_t height = first_row[s + 1] - first_row[s], padded = node.height;
        const double *columns = static_cast<const double *>(factor.x) + array(factor.px)[s];
        block.assign(padded * node.width, 0.);
        for (int j = 0; j < node.width; ++j)
          {
            block[j * padded + j] = 1.;
            for (std::size_t i = node.width; i < height; ++i)
              block[j * padded + i] = -columns[j * height + i];
          }
        divide(block.data(), node, columns, static_cast<int>(height));
        for (int row = 0; row < node.height; row += strip)
          for (int j = 0; j < columns_in(node, row); ++j)
            out = std::copy_n(&block[j * padded + row], strip, out);
      }
  }

  void
  PackedFactor::solve(const Vector &right_hand_side, Vector &solution)
  {
    const std::size_t n = permutation.size();
    x.resize(n + 1);
    x[n] = 0.;
    for (std::size_t i = 0; i < n; ++i)
      x[i] = right_hand_side[permutation[i]];
    substitute_forward(supernodes, rows.data(), values.data(), x.data(), work.data());
    std::fill(work.begin(), work.end(), 0.);
    substitute_backward(supernodes, rows.data() + rows.size(), values.data() + values.size(),
                        x.data(), work.data());
    solution.resize(n);
    for (std::size_t i = 0; i < n; ++i)
      solution[permutation[i]] = x[i];
  }
} // namespace hereditas
