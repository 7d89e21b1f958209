#include "cholesky_factor.h"

#include <hereditas/base/lapack.h>

#include <cholmod.h>

#include <cmath>

#include "simd.h"

namespace hereditas
{
  namespace
  {
    using simd::Lanes;
    using simd::lanes;
    using Supernode = CholeskyFactor::Supernode;

    constexpr int strip = CholeskyFactor::strip;

    /** Supernodes up to this width are quicker without BLAS. */
    constexpr int narrow = 24;

    int
    whole_strips(const int n)
    {
      return (n + strip - 1) / strip * strip;
    }

    /** target = (target - sum over k of columns[k] factors[k]) scale, in the strips @p from to @p
     * to. */
    [[gnu::always_inline]] inline void
    eliminate(double *target,
              const double *columns,
              const std::ptrdiff_t stride,
              const double *factors,
              const std::ptrdiff_t factor_stride,
              const int count,
              const double scale,
              const int from,
              const int to)
    {
      for (int row = from / strip * strip; row < to; row += strip)
        {
          Lanes upper = lanes(target + row)[0], lower = lanes(target + row)[1];
          for (int k = 0; k < count; ++k)
            {
              upper -= lanes(columns + k * stride + row)[0] * factors[k * factor_stride];
              lower -= lanes(columns + k * stride + row)[1] * factors[k * factor_stride];
            }
          lanes(target + row)[0] = upper * scale;
          lanes(target + row)[1] = lower * scale;
        }
    }

    /**
     * Turns the first columns of the @p front into those of the factor, and the others into the
     * Schur complement. It is stored by columns, and only its lower triangle means anything.
     */
    HEREDITAS_VECTORIZED bool
    factor_front(double *front, const Supernode &node)
    {
      const int stride = whole_strips(node.height), rest = node.height - node.width;
      if (const double one = 1., minus_one = -1.; node.width > narrow)
        {
          int info = 0;
          dpotrf_("L", &node.width, front, &stride, &info);
          if (info != 0 || rest == 0)
            return info == 0;
          dtrsm_("R", "L", "T", "N", &rest, &node.width, &one, front, &stride, front + node.width,
                 &stride);
          dsyrk_("L", "N", &rest, &node.width, &minus_one, front + node.width, &stride, &one,
                 front + std::ptrdiff_t{node.width} * (stride + 1), &stride);
          return true;
        }
      for (int j = 0; j < node.height; ++j)
        {
          double *column = front + std::ptrdiff_t{j} * stride;
          double pivot = j < node.width ? column[j] : 1.;
          for (int k = 0; k < j && j < node.width; ++k)
            pivot -= front[k * stride + j] * front[k * stride + j];
          if (!(pivot > 0.))
            return false;
          eliminate(column, front, stride, front + j, stride, std::min(j, node.width),
                    j < node.width ? 1. / std::sqrt(pivot) : 1., j, node.height);
        }
      return true;
    }

    /** Writes [I; -B] D^-1 for a factored @p front to @p out, and returns the end. */
    template <typename Number>
    HEREDITAS_VECTORIZED Number *
    pack(const double *front, const Supernode &node, std::vector<double> &block, Number *out)
    {
      const int stride = whole_strips(node.height);
      block.assign(std::size_t{1} * stride * node.width, 0.);
      for (std::ptrdiff_t j = 0; j < node.width; ++j)
        {
          block[j * stride + j] = 1.;
          for (int i = node.width; i < node.height; ++i)
            block[j * stride + i] = -front[j * stride + i];
        }
      if (const double one = 1.; node.width > narrow)
        dtrsm_("R", "L", "N", "N", &node.height, &node.width, &one, front, &stride, block.data(),
               &stride);
      else
        for (int j = node.width - 1; j >= 0; --j)
          {
            const double *diagonal = front + j * stride + j;
            double *column = block.data() + j * stride;
            eliminate(column, column + stride, stride, diagonal + 1, 1, node.width - 1 - j,
                      1. / *diagonal, j, node.height);
          }
      for (int row = 0; row < node.height; row += strip)
        for (std::ptrdiff_t j = 0; j < CholeskyFactor::columns_in(node, row); ++j, out += strip)
          for (int i = 0; i < strip; ++i)
            out[i] = static_cast<Number>(block[j * stride + row + i]);
      return out;
    }

    /** The Schur complements that wait for their parents, as lower triangles. */
    class UpdateStack
    {
    public:
      void
      push(const Supernode &node, const int *rows, const double *front)
      {
        if (node.height == node.width)
          return;
        waiting.push_back({rows + node.width, node.height - node.width, values.size()});
        for (std::ptrdiff_t j = node.width, stride = whole_strips(node.height); j < node.height;
             ++j)
          values.insert(values.end(), front + j * stride + j, front + j * stride + node.height);
      }

      /** In postorder the children of @p node are on top. @p place tells where a row is in its
       * front. */
      void
      pop_into(const Supernode &node, const std::vector<int> &place, double *front)
      {
        for (; !waiting.empty() && waiting.back().rows[0] < node.first_column + node.width;
             waiting.pop_back())
          {
            const Update &update = waiting.back();
            places.resize(update.size);
            for (int i = 0; i < update.size; ++i)
              places[i] = place[update.rows[i]];
            const double *value = &values[update.first_value];
            for (int j = 0; j < update.size; ++j)
              {
                double *column = front + std::ptrdiff_t{places[j]} * whole_strips(node.height);
                for (int i = j; i < update.size; ++i)
                  column[places[i]] += *value++;
              }
            values.resize(update.first_value);
          }
      }

    private:
      struct Update
      {
        const int *rows;
        int size;
        std::size_t first_value;
      };

      std::vector<Update> waiting;
      std::vector<double> values;
      std::vector<int> places;
    };
  } // namespace

  CholeskyFactor::CholeskyFactor(const cholmod_factor &analysis)
  {
    const auto array = [](const void *data) { return static_cast<const SuiteSparse_long *>(data); };
    const SuiteSparse_long *first_column = array(analysis.super), *first_row = array(analysis.pi);
    permutation.assign(array(analysis.Perm), array(analysis.Perm) + analysis.n);

    for (std::size_t s = 0; s < analysis.nsuper; ++s)
      {
        const Supernode node{static_cast<int>(first_column[s]),
                             static_cast<int>(first_column[s + 1] - first_column[s]),
                             static_cast<int>(first_row[s + 1] - first_row[s]), rows.size()};
        supernodes.push_back(node);
        rows.insert(rows.end(), array(analysis.s) + first_row[s],
                    array(analysis.s) + first_row[s + 1]);
        rows.resize(node.first_row + whole_strips(node.height), static_cast<int>(analysis.n));
        for (int row = 0; row < node.height; row += strip)
          n_values += std::size_t{strip} * columns_in(node, row);
        work.resize(std::max(work.size(), simd::width * node.width));
      }
  }

  bool
  CholeskyFactor::factorize(const SparseMatrix &matrix, const bool rounded)
  {
    return rounded ? factorize_into<float>(matrix) : factorize_into<double>(matrix);
  }

  template <typename Number>
  bool
  CholeskyFactor::factorize_into(const SparseMatrix &matrix)
  {
    if (!std::holds_alternative<std::vector<Number>>(values))
      values = std::vector<Number>();
    auto &entries = std::get<std::vector<Number>>(values);
    entries.resize(n_values);

    const Pattern &pattern = *matrix.pattern;
    std::vector<int> permuted(permutation.size()), place(permutation.size());
    for (std::size_t i = 0; i < permutation.size(); ++i)
      permuted[permutation[i]] = static_cast<int>(i);

    UpdateStack updates;
    std::vector<double> front, block;
    Number *out = entries.data();
    for (const Supernode &node : supernodes)
      {
        const std::size_t stride = whole_strips(node.height);
        for (int i = 0; i < node.height; ++i)
          place[rows[node.first_row + i]] = i;
        front.assign(stride * node.height, 0.);
        for (int j = 0; j < node.width; ++j)
          {
            const int column = node.first_column + j, original = permutation[column];
            for (std::size_t k = pattern.row_start[original]; k < pattern.row_start[original + 1];
                 ++k)
              if (const int row = permuted[pattern.columns[k]]; row >= column)
                front[j * stride + place[row]] = matrix.values()[k];
          }
        updates.pop_into(node, place, front.data());
        if (!factor_front(front.data(), node))
          return false;
        updates.push(node, &rows[node.first_row], front.data());
        out = pack(front.data(), node, block, out);
      }
    return true;
  }
} // namespace hereditas
