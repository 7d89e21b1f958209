#include <hereditas/base/timing.h>
#include <hereditas/space/assembler.h>

#include <algorithm>

#include "cell_matrix.h"

namespace hereditas
{
  namespace
  {
    class GalerkinAssembler : public Assembler
    {
    public:
      GalerkinAssembler(CellLoop cells, std::optional<Streamline> streamline)
        : cells(std::move(cells))
        , streamline(std::move(streamline))
      {
      }

      void
      add_form(const Form &form,
               const double time,
               const Inputs &inputs,
               SparseMatrix &matrix) const override
      {
        const Stopwatch stopwatch(Activity::assembly);
        CellMatrix cell_matrix(form, cells.grid.dimension, upwinding());
        InputValues input_values(inputs, *cells.grid.layout, time);
        matrix.symmetric = matrix.symmetric && cell_matrix.symmetric();

        const bool cells_are_alike = cells.grid.is_box && !cell_matrix.depends_on_position();
        const ShapeTable *computed_for = nullptr;
        const double *block = nullptr;
        const unsigned int order = std::max(cell_matrix.derivative_order(), input_values.order());
        cells.run(order, [&](CellBatch &batch) {
          for (std::size_t c = 0; c < batch.n_cells; ++c)
            {
              if (!cells_are_alike || computed_for != &batch.shapes)
                {
                  if (c == 0)
                    cell_matrix.reinit(batch, input_values.at(batch));
                  block = cell_matrix.compute(batch, c).data();
                  computed_for = &batch.shapes;
                }
              matrix.add_block(batch.dofs(c), batch.shapes.n_functions, block);
            }
        });
      }

      void
      load_density(const Density &density,
                   const Expression &divergence,
                   const double time,
                   const Inputs &inputs,
                   OwnedVector &result) const override
      {
        const Stopwatch stopwatch(Activity::assembly);
        const Layout &layout = *cells.grid.layout;
        const unsigned int dimension = cells.grid.dimension;
        const bool has_flux =
          !std::all_of(density.flux.begin(), density.flux.end(), std::mem_fn(&Expression::is_zero));
        InputValues input_values(inputs, layout, time);
        result.assign(layout.n_local(), 0.);

        // What multiplies v, and what multiplies its derivatives in the reference cell.
        std::vector<double> values, other;
        std::array<std::vector<double>, 3> factors;
        const bool tests_gradients = has_flux || streamline;
        cells.run(std::max(tests_gradients ? 1U : 0U, input_values.order()), [&](CellBatch &batch) {
          const Arguments &arguments = input_values.at(batch);
          batch.evaluate(density.value, arguments, values);
          multiply_entries(values, batch.weights(), values);
          batch.distribute(batch.shapes.values, values, result.data());
          if (!tests_gradients)
            return;

          if (streamline)
            {
              streamline->evaluate(batch, time, factors);
              if (!divergence.is_zero())
                {
                  batch.evaluate(divergence, arguments, other);
                  multiply_entries(other, batch.weights(), other);
                  add(values, -1., other);
                }
            }
          for (unsigned int a = 0; a < dimension; ++a)
            if (streamline)
              multiply_entries(factors[a], values, factors[a]);
            else
              factors[a].assign(batch.size(), 0.);
          for (unsigned int d = 0; has_flux && d < dimension; ++d)
            {
              batch.evaluate(density.flux[d], arguments, other);
              for (unsigned int a = 0; a < dimension; ++a)
                for (std::size_t q = 0; q < batch.size(); ++q)
                  factors[a][q] += batch.weights()[q] * batch.inverse_jacobian(q)[a][d] * other[q];
            }
          for (unsigned int a = 0; a < dimension; ++a)
            batch.distribute(batch.shapes.gradients[a], factors[a], result.data());
        });
        layout.compress(result);
      }

      const CellLoop &
      points() const override
      {
        return cells;
      }

      const Streamline *
      upwinding() const override
      {
        return streamline ? &*streamline : nullptr;
      }

    private:
      CellLoop cells;
      std::optional<Streamline> streamline;
    };
  } // namespace

  std::unique_ptr<Assembler>
  make_galerkin_assembler(CellLoop cells, std::optional<Streamline> streamline)
  {
    return std::make_unique<GalerkinAssembler>(std::move(cells), std::move(streamline));
  }

  void
  evaluate_at_points(const CellLoop &loop,
                     const Expression &formula,
                     const double time,
                     const Inputs &inputs,
                     OwnedVector &result)
  {
    const Stopwatch stopwatch(Activity::assembly);
    InputValues input_values(inputs, *loop.grid.layout, time);
    result.resize(loop.size());
    std::vector<double> values;
    loop.run(input_values.order(), [&](CellBatch &batch) {
      batch.evaluate(formula, input_values.at(batch), values);
      std::copy(values.begin(), values.end(), result.begin() + batch.first_point);
    });
  }
} // namespace hereditas
