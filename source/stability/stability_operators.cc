#include "stability_operators.h"

#include <hereditas/algebra/spectrum.h>
#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>

#include <algorithm>
#include <cmath>

namespace hereditas
{
  namespace
  {
    using Complex = std::complex<double>;

    /** The global indices of the fixed unknowns, in order. */
    std::vector<int>
    fixed_everywhere(const Space &space)
    {
      std::vector<int> fixed;
      for (const int index : space.fixed)
        if (static_cast<std::size_t>(index) < space.layout().n_owned())
          fixed.push_back(space.layout().global_indices()[index]);
      fixed = mpi::concatenate(fixed);
      std::sort(fixed.begin(), fixed.end());
      return fixed;
    }

    /** An eigenvalue 0, as that of insulated ends, has to be exact for the verdict `marginal`. */
    double
    without_noise(const double value, const double largest)
    {
      return std::abs(value) <= 2e-15 * largest ? 0. : value;
    }
  } // namespace

  StabilityOperators::StabilityOperators(const Space &space, const System &system)
    : n_unknowns(space.layout().n_global() - fixed_everywhere(space).size())
    , space(space)
    , mass(system.mass().at(0.))
    , operators{system.of(0).at(0.)}
  {
    for (std::size_t r = 0; r < space.model.readings.size(); ++r)
      if (space.model.readings[r].kind == Reading::Kind::delay)
        operators.push_back(system.of(r).at(0.));
    find_shares();
  }

  void
  StabilityOperators::find_shares()
  {
    // System assembles each kind of matrix once, so the weights tell what is a multiple of what.
    const MatrixSum::Entry unit = mass.entries().front();
    for (const MatrixSum &sum : operators)
      {
        MatrixSum rest;
        for (const MatrixSum::Entry &entry : sum.entries())
          if (entry.item != unit.item && entry.weight != 0.)
            rest.add(entry.weight, *entry.item);
        Share share{0., sum.weight_of(*unit.item) / unit.weight};
        if (!rest.entries().empty())
          {
            if (common.entries().empty())
              common.add(1. / rest.entries().front().weight, rest);
            share.common = rest.weight_of(*common.entries().front().item);
          }
        for (const MatrixSum *part : {&rest, &common})
          for (const MatrixSum::Entry &entry : part->entries())
            if (const double weight = rest.weight_of(*entry.item);
                std::abs(weight - share.common * common.weight_of(*entry.item)) >
                1e-14 * std::abs(weight))
              return shares.clear();
        shares.push_back(share);
      }
  }

  bool
  StabilityOperators::symmetric() const
  {
    return mass.symmetric() && std::all_of(operators.begin(), operators.end(),
                                           [](const MatrixSum &sum) { return sum.symmetric(); });
  }

  bool
  StabilityOperators::semidefinite() const
  {
    return symmetric() && std::all_of(common.entries().begin(), common.entries().end(),
                                      [](const auto &entry) { return entry.weight > 0.; });
  }

  dense::Matrix
  StabilityOperators::to_dense(const MatrixSum &sum, const bool transposed) const
  {
    const std::vector<int> fixed = fixed_everywhere(space);
    std::vector<std::optional<std::size_t>> places;
    for (const int index : space.layout().global_indices())
      {
        const auto next = std::lower_bound(fixed.begin(), fixed.end(), index);
        places.emplace_back();
        if (next == fixed.end() || *next != index)
          places.back() = index - (next - fixed.begin());
      }

    const Pattern &pattern = *space.pattern;
    dense::Matrix matrix(n_unknowns, n_unknowns);
    for (const MatrixSum::Entry &entry : sum.entries())
      for (std::size_t i = 0; i < pattern.n_rows(); ++i)
        for (std::size_t p = pattern.row_start[i]; p < pattern.row_start[i + 1]; ++p)
          if (const auto row = places[i], column = places[pattern.columns[p]]; row && column)
            (transposed ? matrix(*column, *row) : matrix(*row, *column)) +=
              entry.weight * entry.item->values()[p];
    mpi::sum(matrix.entries.data(), matrix.entries.size());
    return matrix;
  }

  std::vector<Complex>
  StabilityOperators::eigenvalues(const bool transposed) const
  {
    if (common.entries().empty())
      return {0.};
    dense::Matrix matrix = to_dense(common, transposed), weights = to_dense(mass, transposed);
    std::vector<Complex> values;
    if (symmetric())
      for (const double value : dense::symmetric_eigenvalues(std::move(matrix), std::move(weights)))
        values.emplace_back(value);
    else
      values = dense::eigenvalues(dense::divide(std::move(matrix), std::move(weights)));

    double largest = 0.;
    for (const Complex value : values)
      largest = std::max(largest, std::abs(value));
    for (Complex &value : values)
      value = {without_noise(value.real(), largest), without_noise(value.imag(), largest)};
    return values;
  }

  double
  StabilityOperators::largest_eigenvalue(const MatrixSum &numerator,
                                         const MatrixSum &denominator) const
  {
    // The largest eigenvalues of M^-1 B are crowded, and those of its inverse far apart.
    const unsigned int n_steps = &denominator == &mass ? 120 : 30;
    double largest = 0.;
    LinearSolver solver = space.make_solver();
    for (const Complex value :
         quotient_ritz_values(solver, numerator, denominator, mass, n_steps, 1e-10))
      largest = std::max(largest, value.real());
    return largest;
  }

  std::pair<double, double>
  StabilityOperators::extreme_eigenvalues() const
  {
    if (common.entries().empty())
      return {0., 0.};
    const double largest = largest_eigenvalue(common, mass);
    const double shift = 1. / std::pow(space.extent(), 2);
    MatrixSum shifted = common;
    shifted.add(shift, mass);
    const double least = 1. / largest_eigenvalue(mass, shifted) - shift;
    // The linear systems are solved to ten digits.
    return {std::abs(least) < 1e-8 * shift ? 0. : without_noise(least, largest), largest};
  }

  std::vector<dense::Matrix>
  StabilityOperators::dense_operators(const bool transposed) const
  {
    const dense::Matrix weights = to_dense(mass, transposed);
    std::vector<dense::Matrix> result;
    result.reserve(operators.size());
    for (const MatrixSum &sum : operators)
      result.push_back(dense::divide(to_dense(sum, transposed), weights));
    return result;
  }
} // namespace hereditas
