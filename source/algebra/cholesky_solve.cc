#include <utility>

#include "cholesky_factor.h"
#include "simd.h"

namespace hereditas
{
  namespace
  {
    using simd::Lanes;
    using simd::lanes;
    using Supernode = CholeskyFactor::Supernode;

    constexpr int strip = CholeskyFactor::strip;
    static_assert(strip == 2 * simd::width);

    template <typename Number>
    HEREDITAS_VECTORIZED void
    substitute_forward(const std::vector<Supernode> &supernodes,
                       const int *rows,
                       const Number *values,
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
              for (int j = 0; j < CholeskyFactor::columns_in(node, row); ++j, values += strip)
                {
                  upper += Lanes{values[0], values[1], values[2], values[3]} * own[j];
                  lower += Lanes{values[4], values[5], values[6], values[7]} * own[j];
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
    template <typename Number>
    HEREDITAS_VECTORIZED void
    substitute_backward(const std::vector<Supernode> &supernodes,
                        const int *rows,
                        const Number *values,
                        double *x,
                        double *__restrict sums)
    {
      for (auto node = supernodes.rbegin(); node != supernodes.rend(); ++node)
        {
          for (int row = (node->height - 1) / strip * strip; row >= 0; row -= strip)
            {
              rows -= strip;
              const Lanes upper{x[rows[0]], x[rows[1]], x[rows[2]], x[rows[3]]};
              const Lanes lower{x[rows[4]], x[rows[5]], x[rows[6]], x[rows[7]]};
              for (int j = CholeskyFactor::columns_in(*node, row) - 1; j >= 0; --j)
                {
                  values -= strip;
                  lanes(sums)[j] += Lanes{values[0], values[1], values[2], values[3]} * upper +
                                    Lanes{values[4], values[5], values[6], values[7]} * lower;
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

  } // namespace

  void
  CholeskyFactor::solve(const OwnedVector &right_hand_side, OwnedVector &solution)
  {
    const std::size_t n = permutation.size();
    x.resize(n + 1);
    x[n] = 0.;
    for (std::size_t i = 0; i < n; ++i)
      x[i] = right_hand_side[permutation[i]];
    const auto substitute = [&](const auto &entries) {
      substitute_forward(supernodes, rows.data(), entries.data(), x.data(), work.data());
      std::fill(work.begin(), work.end(), 0.);
      substitute_backward(supernodes, rows.data() + rows.size(), entries.data() + entries.size(),
                          x.data(), work.data());
    };
    std::visit(substitute, values);
    solution.resize(n);
    for (std::size_t i = 0; i < n; ++i)
      solution[permutation[i]] = x[i];
  }
} // namespace hereditas
