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
    append_diagonals(const Rows &rows, std::vector<Diagonal> &diagonals)
    {
      std::map<int, std::array<double, group_size>> by_offset;
      for (int row = 0; row < group_size; ++row)
        for (std::size_t j = rows.start(row); j < rows.start(row + 1); ++j)
          by_offset[rows.column(j) - row][row] = rows.matrix->values[rows.begin + j];
      for (const auto &[offset, values] : by_offset)
        diagonals.push_back({offset, values});
    }

    HEREDITAS_VECTORIZED void
    multiply(const std::vector<Stencils::Group> &groups,
             const Diagonal *diagonals,
             const int n_rows,
             const double weight,
             const double *x,
             double *y)
    {
      using simd::lanes;
      for (int first = 0; first < n_rows; first += group_size)
        {
          const Diagonal *diagonal = diagonals + groups[first / group_size].first_diagonal;
          const Diagonal *const end = diagonals + groups[first / group_size].end_diagonal;
          // The zeros that fill up a diagonal may lie outside the matrix.
          if (first + diagonal->offset < 0 || first + end[-1].offset + group_size > n_rows)
            {
              for (; diagonal < end; ++diagonal)
                for (int i = 0; i < group_size; ++i)
                  if (diagonal->values[i] != 0.)
                    y[first + i] += weight * diagonal->values[i] * x[first + i + diagonal->offset];
              continue;
            }
          simd::Lanes upper{}, lower{};
          for (; diagonal < end; ++diagonal)
            {
              upper += lanes(diagonal->values.data())[0] * lanes(x + first + diagonal->offset)[0];
              lower += lanes(diagonal->values.data())[1] * lanes(x + first + diagonal->offset)[1];
            }
          lanes(y + first)[0] += weight * upper;
          lanes(y + first)[1] += weight * lower;
        }
    }
  } // namespace

  std::shared_ptr<const Stencils>
  Stencils::compress(const SparseMatrix &matrix)
  {
    auto result = std::make_shared<Stencils>();
    result->n_rows = static_cast<int>(matrix.pattern->n_rows());
    std::unordered_map<Rows, Group, RowsHash> known;
    for (int first = 0; first < result->n_rows; first += group_size)
      {
        const auto [entry, is_new] = known.try_emplace(Rows(matrix, first));
        if (is_new)
          {
            entry->second.first_diagonal = result->diagonals.size();
            append_diagonals(entry->first, result->diagonals);
            entry->second.end_diagonal = result->diagonals.size();
            if (result->diagonals.size() * group_size > matrix.values.size() / 4)
              return nullptr;
          }
        result->groups.push_back(entry->second);
      }
    return result;
  }

  void
  Stencils::add_product(const double weight, const double *x, double *y) const
  {
    multiply(groups, diagonals.data(), n_rows, weight, x, y);
  }
} // namespace hereditas
