#include <hereditas/algebra/sparse_matrix.h>
#include <hereditas/base/vectorize.h>

#include <algorithm>
#include <cassert>
#include <numeric>

#include "stencils.h"

namespace hereditas
{
  namespace
  {
    struct Operands
    {
      double weight;
      const SparseMatrix *matrix;
      const double *x;
    };

    using RowRanges = std::vector<std::pair<std::size_t, std::size_t>>;

    HEREDITAS_VECTORIZED void
    add_product(const Pattern &pattern,
                const RowRanges &ranges,
                const Operands a,
                double *__restrict y)
    {
      const int *columns = pattern.columns.data();
      const double *a_values = a.matrix->values().data();
      for (const auto &[first, last] : ranges)
        for (std::size_t row = first; row < last; ++row)
          {
            double even = 0., odd = 0.;
            std::size_t j = pattern.row_start[row];
            const std::size_t end = pattern.row_start[row + 1];
            for (; j + 1 < end; j += 2)
              {
                even += a_values[j] * a.x[columns[j]];
                odd += a_values[j + 1] * a.x[columns[j + 1]];
              }
            if (j < end)
              even += a_values[j] * a.x[columns[j]];
            y[row] += a.weight * (even + odd);
          }
    }

    /** Two products for one reading of the pattern. */
    HEREDITAS_VECTORIZED void
    add_products(const Pattern &pattern,
                 const RowRanges &ranges,
                 const Operands a,
                 const Operands b,
                 double *__restrict y)
    {
      const int *columns = pattern.columns.data();
      const double *a_values = a.matrix->values().data(), *b_values = b.matrix->values().data();
      for (const auto &[first, last] : ranges)
        for (std::size_t row = first; row < last; ++row)
          {
            double of_a = 0., of_b = 0.;
            for (std::size_t j = pattern.row_start[row]; j < pattern.row_start[row + 1]; ++j)
              {
                of_a += a_values[j] * a.x[columns[j]];
                of_b += b_values[j] * b.x[columns[j]];
              }
            y[row] += a.weight * of_a + b.weight * of_b;
          }
    }

    void
    sum_products(const Pattern &pattern, std::vector<Operands> products, OwnedVector &result)
    {
      result.resize(pattern.n_rows());
      double *const y = result.data();
      const auto by_rows =
        std::stable_partition(products.begin(), products.end(), [](const Operands &product) {
          return product.matrix->stencils() != nullptr;
        });
      if (by_rows == products.begin())
        std::fill(result.begin(), result.end(), 0.);
      auto a = products.begin();
      for (; a != by_rows; ++a)
        {
          const Stencils &stencils = *a->matrix->stencils();
          const bool keep = a != products.begin();
          if (const auto b = a + 1;
              b != by_rows && b->x == a->x && stencils.matches(*b->matrix->stencils()))
            {
              stencils.multiply_sum(a->weight, *b->matrix->stencils(), b->weight, a->x, keep, y);
              add_products(pattern, stencils.other_rows, *a++, *b, y);
            }
          else
            {
              stencils.multiply(a->weight, a->x, keep, y);
              add_product(pattern, stencils.other_rows, *a, y);
            }
        }
      const RowRanges all_rows{{0, pattern.n_rows()}};
      for (; products.end() - a >= 2; a += 2)
        add_products(pattern, all_rows, a[0], a[1], y);
      if (a != products.end())
        add_product(pattern, all_rows, *a, y);
      pattern.layout->compress(result);
    }
  } // namespace

  Pattern::Pattern(std::shared_ptr<const Layout> shared_layout,
                   const std::vector<int> &groups,
                   const std::size_t group_size)
    : layout(std::move(shared_layout))
  {
    assert((groups.empty() || groups.size() % group_size == 0) && "the groups are whole");
    const std::size_t n = layout->n_local();
    std::vector<std::size_t> first_group(n + 2, 0);
    for (const int index : groups)
      ++first_group[index + 2];
    std::partial_sum(first_group.begin(), first_group.end(), first_group.begin());
    std::vector<unsigned int> groups_of_rows(groups.size());
    for (std::size_t i = 0; i < groups.size(); ++i)
      groups_of_rows[first_group[groups[i] + 1]++] = i / group_size;

    std::vector<std::size_t> last_seen(n, n);
    row_start.assign(1, 0);
    for (std::size_t row = 0; row < n; ++row)
      {
        columns.push_back(static_cast<int>(row));
        last_seen[row] = row;
        for (std::size_t g = first_group[row]; g < first_group[row + 1]; ++g)
          for (std::size_t i = 0; i < group_size; ++i)
            {
              const int column = groups[groups_of_rows[g] * group_size + i];
              if (last_seen[column] != row)
                columns.push_back(column);
              last_seen[column] = row;
            }
        std::sort(columns.begin() + row_start.back(), columns.end());
        row_start.push_back(columns.size());
        diagonal.push_back(position(static_cast<int>(row), static_cast<int>(row)));
      }
    columns.shrink_to_fit();
  }

  std::size_t
  Pattern::position(const int row, const int column) const
  {
    assert(row >= 0 && static_cast<std::size_t>(row) < n_rows() && "the row exists");
    const auto end = columns.begin() + row_start[row + 1];
    const auto found = std::lower_bound(columns.begin() + row_start[row], end, column);
    assert(found != end && *found == column && "the pattern has the entry");
    return found - columns.begin();
  }

  SparseMatrix::SparseMatrix(std::shared_ptr<const Pattern> shared_pattern)
    : pattern(std::move(shared_pattern))
    , entries(pattern->columns.size(), 0.)
  {
  }

  void
  SparseMatrix::reset(const bool will_be_symmetric)
  {
    values_to_change().assign(pattern->columns.size(), 0.);
    symmetric = will_be_symmetric;
    ++revision;
  }

  std::vector<double> &
  SparseMatrix::values_to_change()
  {
    final_stencils.reset();
    final_diagonal.reset();
    return entries;
  }

  void
  SparseMatrix::finalize()
  {
    final_stencils = Stencils::find(*this);
    final_diagonal = MatrixSum(*this).diagonal();
  }

  void
  SparseMatrix::add_block(const int *indices, const std::size_t n, const double *block)
  {
    std::vector<double> &values = values_to_change();
    // With the indices sorted, one walk along a row finds them all.
    static thread_local std::vector<unsigned int> order;
    order.resize(n);
    std::iota(order.begin(), order.end(), 0U);
    if (!std::is_sorted(indices, indices + n))
      std::sort(order.begin(), order.end(),
                [&](const auto a, const auto b) { return indices[a] < indices[b]; });
    const int *columns = pattern->columns.data();
    for (std::size_t i = 0; i < n; ++i)
      {
        std::size_t position = pattern->row_start[indices[i]];
        for (const unsigned int j : order)
          {
            while (columns[position] != indices[j])
              ++position;
            assert(position < pattern->row_start[indices[i] + 1] && "the pattern has the entry");
            values[position++] += block[i * n + j];
          }
      }
  }

  void
  SparseMatrix::multiply_transposed(const OwnedVector &x, OwnedVector &result) const
  {
    std::vector<double> buffer;
    const double *ghosted = pattern->layout->with_ghosts(x, buffer);
    result.assign(pattern->n_rows(), 0.);
    for (std::size_t row = 0; row < pattern->n_rows(); ++row)
      for (std::size_t j = pattern->row_start[row]; j < pattern->row_start[row + 1]; ++j)
        result[pattern->columns[j]] += entries[j] * ghosted[row];
    pattern->layout->compress(result);
  }

  bool
  MatrixSum::symmetric() const
  {
    return std::all_of(entries().begin(), entries().end(),
                       [](const Entry &entry) { return entry.item->symmetric; });
  }

  OwnedVector
  MatrixSum::diagonal() const
  {
    const Pattern &pattern = *entries().at(0).item->pattern;
    Combination known;
    OwnedVector local;
    for (const auto &[weight, matrix] : entries())
      if (matrix->diagonal())
        known.add(weight, *matrix->diagonal());
      else
        {
          local.resize(pattern.n_rows(), 0.);
          for (std::size_t row = 0; row < local.size(); ++row)
            local[row] += weight * matrix->values()[pattern.diagonal[row]];
        }
    if (std::any_of(entries().begin(), entries().end(),
                    [](const Entry &entry) { return !entry.item->diagonal(); }))
      {
        pattern.layout->compress(local);
        known.add(1., local);
      }
    OwnedVector result(pattern.layout->n_owned());
    known.evaluate(result);
    return result;
  }

  void
  MatrixSum::evaluate(SparseMatrix &result) const
  {
    Combination sum;
    for (const Entry &entry : entries())
      sum.add(entry.weight, entry.item->values());
    sum.evaluate(result.values_to_change());
    result.symmetric = symmetric();
    ++result.revision;
  }

  void
  MatrixSum::multiply(const OwnedVector &x, OwnedVector &result) const
  {
    if (entries().empty())
      return result.assign(x.size(), 0.);
    const Pattern &pattern = *entries().front().item->pattern;
    assert(&x != &result && "the product is not made in place");
    static thread_local std::vector<double> buffer;
    const double *ghosted = pattern.layout->with_ghosts(x, buffer);
    std::vector<Operands> products;
    products.reserve(entries().size());
    for (const Entry &entry : entries())
      products.push_back({entry.weight, entry.item, ghosted});
    sum_products(pattern, std::move(products), result);
  }

  void
  ProductSum::add(const double factor, const MatrixSum &matrices, const Combination &vectors)
  {
    for (const MatrixSum::Entry &entry : matrices.entries())
      {
        auto product = std::find_if(list.begin(), list.end(), [&](const Product &other) {
          return other.matrix == entry.item;
        });
        if (product == list.end())
          product = list.insert(product, {entry.item, {}});
        product->factor.add(factor * entry.weight, vectors);
      }
  }

  void
  ProductSum::evaluate(const Layout &layout, OwnedVector &result)
  {
    if (list.empty())
      return result.assign(layout.n_owned(), 0.);
    std::vector<Combination> sums(list.size());
    std::transform(list.begin(), list.end(), sums.begin(),
                   [](const Product &product) { return product.factor; });
    const std::vector<const OwnedVector *> values =
      hereditas::evaluate(sums, layout.n_owned(), factors);
    ghosted.resize(list.size());
    std::vector<Operands> products(list.size());
    for (std::size_t i = 0; i < list.size(); ++i)
      products[i] = {1., list[i].matrix, layout.with_ghosts(*values[i], ghosted[i])};
    sum_products(*list.front().matrix->pattern, std::move(products), result);
  }
} // namespace hereditas
