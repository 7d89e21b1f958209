#include <hereditas/basis/gauss.h>
#include <hereditas/basis/nodal.h>

#include <cmath>
#include <utility>

#include "common.h"

namespace hereditas
{
  namespace
  {
    using Matrix = std::vector<Basis::ExtendedValues>;

    /** The columns of the inverse, by Gaussian elimination. LAPACK has no extended precision. */
    Matrix
    columns_of_inverse(Matrix matrix)
    {
      const unsigned int n = matrix.size();
      Matrix columns(n);
      for (unsigned int i = 0; i < n; ++i)
        columns[i][i] = 1;

      for (unsigned int k = 0; k < n; ++k)
        {
          unsigned int pivot = k;
          for (unsigned int i = k + 1; i < n; ++i)
            if (std::abs(matrix[i][k]) > std::abs(matrix[pivot][k]))
              pivot = i;
          std::swap(matrix[k], matrix[pivot]);
          for (auto &column : columns)
            std::swap(column[k], column[pivot]);

          for (unsigned int i = k + 1; i < n; ++i)
            {
              const long double factor = matrix[i][k] / matrix[k][k];
              for (unsigned int j = 0; j < n; ++j)
                {
                  matrix[i][j] -= factor * matrix[k][j];
                  columns[j][i] -= factor * columns[j][k];
                }
            }
        }

      for (auto &column : columns)
        for (unsigned int i = n; i-- > 0;)
          {
            for (unsigned int j = i + 1; j < n; ++j)
              column[i] -= matrix[i][j] * column[j];
            column[i] /= matrix[i][i];
          }
      return columns;
    }
  } // namespace

  NodalBasis::NodalBasis(std::shared_ptr<const Basis> basis)
    : original(std::move(basis))
  {
    Matrix values_at_nodes;
    for (const double node : lobatto_points(original->size()))
      values_at_nodes.push_back(original->evaluate_extended(node, 0));
    coefficients = columns_of_inverse(std::move(values_at_nodes));
  }

  unsigned int
  NodalBasis::size() const
  {
    return coefficients.size();
  }

  Basis::ExtendedValues
  NodalBasis::evaluate_extended(const long double s, const unsigned int derivative) const
  {
    return internal::change_basis(coefficients, original->evaluate_extended(s, derivative));
  }
} // namespace hereditas
