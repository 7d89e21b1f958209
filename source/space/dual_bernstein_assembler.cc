#include <hereditas/basis/dual_bernstein.h>
#include <hereditas/space/assembler.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    /** Duality makes the mass matrix the identity, and that of a derivative the transpose of D_p.
     */
    class DualBernsteinAssembler : public Assembler
    {
    public:
      DualBernsteinAssembler(const Grid &grid, const Element &element)
        : grid(grid)
        , degree(grid.dofs_per_cell - 1)
        , dual(degree)
        , cell(grid, element, [this](std::optional<unsigned int>) {
          Quadrature rule;
          for (const double s : dual.points())
            rule.points.push_back({s, 0., 0.});
          rule.weights.resize(rule.points.size());
          return rule;
        })
      {
      }

      void
      add_matrix(const Coefficients &coefficients,
                 const double time,
                 const Fields &fields,
                 SparseMatrix &matrix) const override
      {
        matrix.symmetric = false;
        if (coefficients.reaction.depends_on_solution() ||
            coefficients.reaction.depends_on_position())
          return add_jacobian(coefficients.reaction, time, fields, matrix);

        const double length = grid.box_knots[0].back() - grid.box_knots[0].front();
        const std::array factors = {coefficients.reaction.at_time(time),
                                    coefficients.velocity[0].at_time(time),
                                    -coefficients.diffusion.at_time(time)};
        for (unsigned int p = 0; p < factors.size(); ++p)
          {
            const OperationalMatrix derivative = bernstein_derivative_matrix(degree, p, length);
            for (unsigned int i = 0; i <= degree; ++i)
              for (unsigned int j = i - std::min(i, p); j <= std::min(degree, i + p); ++j)
                entry(matrix, i, j) += factors[p] * derivative(j, i);
          }
      }

      void
      load(const Expression &source,
           const double time,
           const Fields &fields,
           Vector &result) const override
      {
        FieldValues field_values(fields, *grid.layout, time);
        cell.run(0, [&](CellBatch &batch) {
          std::vector<double> values;
          batch.evaluate(source, field_values.at(batch), values);
          result = dual.moments(values.data());
        });
      }

    private:
      static double &
      entry(SparseMatrix &matrix, const int i, const int j)
      {
        return matrix.values[matrix.pattern->position(i, j)];
      }

      /** A reaction that varies in space fills the whole matrix. */
      void
      add_jacobian(const Expression &reaction,
                   const double time,
                   const Fields &fields,
                   SparseMatrix &matrix) const
      {
        FieldValues field_values(fields, *grid.layout, time);
        cell.run(0, [&](CellBatch &batch) {
          std::vector<double> values, product(batch.size());
          batch.sample(reaction, field_values.at(batch), values);
          for (unsigned int j = 0; j <= degree; ++j)
            {
              for (std::size_t q = 0; q < batch.size(); ++q)
                product[q] = std::isfinite(values[q]) ?
                               values[q] * batch.shapes.values[q * (degree + 1) + j] :
                               0.;
              const std::vector<double> column = dual.moments(product.data());
              for (unsigned int i = 0; i <= degree; ++i)
                entry(matrix, i, j) += column[i];
            }
        });
      }

      const Grid &grid;
      unsigned int degree;
      DualBernstein dual;
      CellLoop cell;
    };
  } // namespace

  std::unique_ptr<Assembler>
  make_dual_bernstein_assembler(const Grid &grid, const Element &element)
  {
    return std::make_unique<DualBernsteinAssembler>(grid, element);
  }
} // namespace hereditas
