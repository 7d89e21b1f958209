#include "stencils.h"

#include <algorithm>
#include <cstring>
#include <map>
#include <string_view>
#include <unordered_map>

#include "simd.h"

namespace hereditas
{
  namespace
  {
    using Diagonal = Stencils::Diagonal;
    constexpr int group_size = Stencils::group_size;
    static_assert(group_size == 2 * simd::width);

    constexpr unsigned int fewest_repeats = 4;

    /** The rows of a group, seen from its first row. */
    struct Rows
    {
      Rows(const SparseMatrix &matrix, const int first)
        : matrix(&matrix)
        , first(first)
        , begin(matrix.pattern->row_start[first])
        , count(start(group_size))
      {
      }

      std::size_t
      start(const int row) const
      {
        return matrix->pattern
                 ->row_start[std::min<std::size_t>(first + row, matrix->pattern->n_rows())] -
               begin;
      }

      int
      column(const std::size_t j) const
      {
        return matrix->pattern->columns[begin + j] - first;
      }

      std::string_view
      value_bytes() const
      {
        return {reinterpret_cast<const char *>(&matrix->values[begin]), count * sizeof(double)};
      }

      bool
      operator==(const Rows &other) const
      {
        bool same = value_bytes() == other.value_bytes();
        for (int row = 1; same && row < group_size; ++row)
          same = start(row) == other.start(row);
        for (std::size_t j = 0; same && j < count; ++j)
          same = column(j) == other.column(j);
        return same;
      }

      const SparseMatrix *matrix;
      int first;
      std::size_t begin;
      std::size_t count;
    };

    struct RowsHash
    {
      std::size_t
      operator()(const Rows &rows) const
      {
        return std::hash<std::string_view>()(rows.value_bytes()) + rows.column(0) +
               8191U * rows.column(rows.count - 1);
      }
    };

    void
    append_diagonals(const Rows &rows, std::vector<int> &offsets, std::vector<Diagonal> &diagonals)
    {
      std::map<int, std::array<double, group_size>> by_offset;
      for (int row = 0; row < group_size; ++row)
        for (std::size_t j = rows.start(row); j < rows.start(row + 1); ++j)
          by_offset[rows.column(j) - row][row] = rows.matrix->values[rows.begin + j];
      for (const auto &[offset, values] : by_offset)
        {
          offsets.push_back(offset);
          diagonals.push_back({values});
        }
    }

  } // namespace

  HEREDITAS_VECTORIZED void
  Stencils::apply(const std::vector<Diagonal> &entries,
                  const double weight,
                  const double *x,
                  const bool keep,
                  double *y) const
  {
    using simd::lanes;
    for (int first = 0; first < n_rows; first += group_size)
      {
        auto [k, end] = groups[first / group_size];
        if (k == end)
          {
            if (!keep)
              std::fill(y + first, y + std::min(first + group_size, n_rows), 0.);
            continue;
          }
        // Four sums, so that the additions overlap.
        simd::Lanes upper{}, lower{}, next_upper{}, next_lower{};
        for (; k < end; k += 2)
          {
            upper += lanes(entries[k].values.data())[0] * lanes(x + first + offsets[k])[0];
            lower += lanes(entries[k].values.data())[1] * lanes(x + first + offsets[k])[1];
            if (k + 1 == end)
              break;
            next_upper +=
              lanes(entries[k + 1].values.data())[0] * lanes(x + first + offsets[k + 1])[0];
            next_lower +=
              lanes(entries[k + 1].values.data())[1] * lanes(x + first + offsets[k + 1])[1];
          }
        simd::Lanes *result = lanes(y + first);
        result[0] = weight * (upper + next_upper) + (keep ? result[0] : simd::Lanes{});
        result[1] = weight * (lower + next_lower) + (keep ? result[1] : simd::Lanes{});
      }
  }

  std::shared_ptr<const Stencils>
  Stencils::compress(const SparseMatrix &matrix)
  {
    auto result = std::make_shared<Stencils>();
    result->n_rows = static_cast<int>(matrix.pattern->n_rows());
    const int n_rows = result->n_rows;

    struct Kind
    {
      unsigned int count = 0;
      Group group;
    };
    std::unordered_map<Rows, Kind, RowsHash> known;
    std::vector<Kind *> kinds;
    for (int first = 0; first < n_rows; first += group_size)
      {
        ++kinds.emplace_back(&known[Rows(matrix, first)])->count;
        if (known.size() * group_size > 0.3 * n_rows)
          return nullptr;
      }

    for (int first = 0; first < n_rows; first += group_size)
      {
        auto &[count, group] = *kinds[first / group_size];
        if (count >= fewest_repeats && group.end_diagonal == 0)
          {
            group.first_diagonal = result->diagonals.size();
            append_diagonals(Rows(matrix, first), result->offsets, result->diagonals);
            group.end_diagonal = result->diagonals.size();
          }
        // The zeros that fill up a diagonal may lie outside the matrix.
        const bool usable = count >= fewest_repeats &&
                            first + result->offsets[group.first_diagonal] >= 0 &&
                            first + result->offsets[group.end_diagonal - 1] + group_size <= n_rows;
        result->groups.push_back(usable ? group : Group());
        if (!usable)
          result->other_rows.emplace_back(first, std::min(first + group_size, n_rows));
      }
    return result;
  }

  void
  Stencils::multiply(const double weight, const double *x, const bool keep, double *y) const
  {
    apply(diagonals, weight, x, keep, y);
  }

  bool
  Stencils::matches(const Stencils &other) const
  {
    return offsets == other.offsets && groups.size() == other.groups.size() &&
           std::memcmp(groups.data(), other.groups.data(), groups.size() * sizeof(Group)) == 0;
  }

  void
  Stencils::multiply_sum(const double weight,
                         const Stencils &other,
                         const double other_weight,
                         const double *x,
                         const bool keep,
                         double *y) const
  {
    std::vector<Diagonal> sum(diagonals.size());
    for (std::size_t k = 0; k < sum.size(); ++k)
      for (int i = 0; i < group_size; ++i)
        sum[k].values[i] =
          weight * diagonals[k].values[i] + other_weight * other.diagonals[k].values[i];
    apply(sum, 1., x, keep, y);
  }
} // namespace hereditas
