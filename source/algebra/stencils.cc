#include "stencils.h"

#include <algorithm>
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

    /** Diagonals are filled up with zeros, so a rare group is read faster by rows. */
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
        return {reinterpret_cast<const char *>(&matrix->values()[begin]), count * sizeof(double)};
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
          by_offset[rows.column(j) - row][row] = rows.matrix->values()[rows.begin + j];
      for (const auto &[offset, values] : by_offset)
        {
          offsets.push_back(offset);
          diagonals.push_back({values});
        }
    }

    /** For @p n_groups adjacent groups with the same diagonals, each of which is read once. */
    template <int n_groups>
    [[gnu::always_inline]] inline void
    multiply_groups(const Diagonal *diagonals,
                    const int *offsets,
                    const Stencils::Group group,
                    const double weight,
                    const double *x,
                    const bool keep,
                    double *y)
    {
      using simd::lanes;
      simd::Lanes sums[2 * n_groups] = {};
      for (unsigned int k = group.first_diagonal; k < group.end_diagonal; ++k)
        {
#pragma GCC unroll 8
          for (int l = 0; l < 2 * n_groups; ++l)
            sums[l] += lanes(diagonals[k].values.data())[l % 2] * lanes(x + offsets[k])[l];
        }
#pragma GCC unroll 8
      for (int l = 0; l < 2 * n_groups; ++l)
        lanes(y)[l] = weight * sums[l] + (keep ? lanes(y)[l] : simd::Lanes{});
    }
  } // namespace

  HEREDITAS_VECTORIZED void
  Stencils::apply(const std::vector<Diagonal> &entries,
                  const double weight,
                  const double *x,
                  const bool keep,
                  double *y) const
  {
    for (std::size_t g = 0; g < groups.size();)
      {
        const Group group = groups[g];
        const std::size_t first = g * group_size;
        std::size_t alike = 1;
        while (alike < 4 && g + alike < groups.size() &&
               groups[g + alike].end_diagonal == group.end_diagonal)
          ++alike;
        alike -= alike == 3 ? 1 : 0;
        g += alike;
        if (group.end_diagonal == 0)
          std::fill(y + first, y + (keep ? first : std::min<std::size_t>(g * group_size, n_rows)),
                    0.);
        else if (alike == 4)
          multiply_groups<4>(entries.data(), offsets.data(), group, weight, x + first, keep,
                             y + first);
        else if (alike == 2)
          multiply_groups<2>(entries.data(), offsets.data(), group, weight, x + first, keep,
                             y + first);
        else
          multiply_groups<1>(entries.data(), offsets.data(), group, weight, x + first, keep,
                             y + first);
      }
  }

  std::shared_ptr<const Stencils>
  Stencils::find(const SparseMatrix &matrix)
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
        // So many different groups would not stay in the cache, and nothing would be gained.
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
    const auto same = [](const Group &a, const Group &b) {
      return a.end_diagonal == b.end_diagonal;
    };
    return offsets == other.offsets &&
           std::equal(groups.begin(), groups.end(), other.groups.begin(), other.groups.end(), same);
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
