#include <hereditas/algebra/dense.h>
#include <hereditas/base/timing.h>
#include <hereditas/space/assembler.h>

#include <algorithm>
#include <cmath>

namespace hereditas
{
  namespace
  {
    /** The matrix of L[coefficients] on the cells of one batch after another. */
    class CellMatrix
    {
    public:
      CellMatrix(const Coefficients &coefficients,
                 const unsigned int dimension,
                 const Streamline *streamline)
        : diffuses(!coefficients.diffusion.is_zero())
        , convects(std::any_of(coefficients.velocity.begin(),
                               coefficients.velocity.end(),
                               [](const Expression &b) { return !b.is_zero(); }))
        , coefficients(coefficients)
        , dimension(dimension)
        , streamline(streamline)
      {
        for (unsigned int d = 0; diffuses && streamline != nullptr && d < dimension; ++d)
          diffusion_gradient[d] = coefficients.diffusion.derivative(variables::x + d);
      }

      unsigned int
      derivative_order() const
      {
        return streamline != nullptr ? (diffuses ? 2 : 1) : (diffuses || convects ? 1 : 0);
      }

      bool
      symmetric() const
      {
        return !convects && streamline == nullptr;
      }

      bool
      depends_on_position() const
      {
        const auto varies = [](const Expression &formula) {
          return formula.depends_on_position() || formula.depends_on_solution();
        };
        return varies(coefficients.diffusion) || varies(coefficients.reaction) ||
               std::any_of(coefficients.velocity.begin(), coefficients.velocity.end(), varies) ||
               (streamline != nullptr && streamline->depends_on_position());
      }

      void
      reinit(CellBatch &batch, const Arguments &arguments)
      {
        batch.evaluate(coefficients.diffusion, arguments, diffusion);
        if (coefficients.reaction.depends_on_solution())
          {
            batch.sample(coefficients.reaction, arguments, reaction);
            std::replace_if(
              reaction.begin(), reaction.end(), [](const double c) { return !std::isfinite(c); },
              0.);
          }
        else
          batch.evaluate(coefficients.reaction, arguments, reaction);
        for (unsigned int d = 0; d < 3; ++d)
          {
            batch.evaluate(coefficients.velocity[d], arguments, velocity[d]);
            if (streamline != nullptr)
              batch.evaluate(diffusion_gradient[d], arguments, slope[d]);
          }
        if (streamline != nullptr)
          streamline->evaluate(batch, arguments.value(variables::t), shift);
      }

      const std::vector<double> &
      compute(const CellBatch &batch, const std::size_t c)
      {
        n = batch.shapes.n_functions;
        first = c * batch.n_points;
        result.assign(n * n, 0.);
        trial.assign(batch.n_points * n, 0.);
        if (convects || !coefficients.reaction.is_zero())
          {
            add_lower_order_terms(batch);
            add_product(batch, batch.shapes.values);
          }
        if (streamline != nullptr)
          {
            if (diffuses)
              add_strong_diffusion(batch);
            test.assign(trial.size(), 0.);
            for (std::size_t q = 0; q < batch.n_points; ++q)
              for (unsigned int a = 0; a < dimension; ++a)
                add_row(test, q, shift[a][first + q], batch.shapes.gradients[a]);
            add_product(batch, test);
          }
        if (diffuses)
          add_weak_diffusion(batch);
        return result;
      }

    private:
      void
      add_row(std::vector<double> &target,
              const std::size_t q,
              const double factor,
              const std::vector<double> &table) const
      {
        if (factor != 0.)
          for (std::size_t i = q * n; i < (q + 1) * n; ++i)
            target[i] += factor * table[i];
      }

      /** Adds @p direction . grad to the trial functions at one point. */
      void
      add_derivative(const CellBatch &batch,
                     const std::size_t q,
                     const double factor,
                     const Point &direction)
      {
        for (unsigned int a = 0; a < dimension; ++a)
          add_row(trial, q, factor * dot(batch.inverse_jacobian(first + q)[a], direction),
                  batch.shapes.gradients[a]);
      }

      void
      add_product(const CellBatch &batch, const std::vector<double> &test_functions)
      {
        dense::multiply(n, n, batch.n_points, test_functions.data(), dense::Form::transposed,
                        trial.data(), dense::Form::plain, result.data(), 1.);
      }

      /** b . grad u + c u. */
      void
      add_lower_order_terms(const CellBatch &batch)
      {
        for (std::size_t q = 0, point = first; q < batch.n_points; ++q, ++point)
          {
            const double weight = batch.weights()[point];
            add_row(trial, q, weight * reaction[point], batch.shapes.values);
            if (convects)
              add_derivative(batch, q, weight,
                             {velocity[0][point], velocity[1][point], velocity[2][point]});
          }
      }

      /** -a Laplace u - grad a . grad u, which the upwind part of the test function sees. */
      void
      add_strong_diffusion(const CellBatch &batch)
      {
        for (std::size_t q = 0, point = first; q < batch.n_points; ++q, ++point)
          {
            const Matrix3 &inverse = batch.inverse_jacobian(point);
            const Matrix3 metric{multiply(inverse, inverse[0]), multiply(inverse, inverse[1]),
                                 multiply(inverse, inverse[2])};
            const double weight = batch.weights()[point];
            for (unsigned int a = 0; a < dimension; ++a)
              for (unsigned int b = a; b < dimension; ++b)
                add_row(trial, q, -(a == b ? 1. : 2.) * weight * diffusion[point] * metric[a][b],
                        batch.shapes.hessians[a][b]);
            Point direction{-slope[0][point], -slope[1][point], -slope[2][point]};
            for (unsigned int k = 0; !batch.bends().empty() && k < dimension; ++k)
              for (unsigned int d = 0; d < dimension; ++d)
                direction[k] += diffusion[point] * batch.bends()[point][k][d][d];
            add_derivative(batch, q, weight, direction);
          }
      }

      /** (a grad u, grad v). */
      void
      add_weak_diffusion(const CellBatch &batch)
      {
        for (unsigned int a = 0; a < dimension; ++a)
          {
            std::fill(trial.begin(), trial.end(), 0.);
            for (std::size_t q = 0, point = first; q < batch.n_points; ++q, ++point)
              add_derivative(batch, q, batch.weights()[point] * diffusion[point],
                             batch.inverse_jacobian(point)[a]);
            add_product(batch, batch.shapes.gradients[a]);
          }
      }

      const bool diffuses;
      const bool convects;
      const Coefficients &coefficients;
      const unsigned int dimension;
      const Streamline *streamline;
      std::array<Expression, 3> diffusion_gradient;

      // At the points of the batch.
      std::vector<double> diffusion, reaction;
      std::array<std::vector<double>, 3> velocity, slope, shift;

      // Of the current cell: its functions, its first point, and tables as in ShapeTable.
      std::size_t n = 0;
      std::size_t first = 0;
      std::vector<double> test, trial, result;
    };

    class GalerkinAssembler : public Assembler
    {
    public:
      GalerkinAssembler(CellLoop cells, std::optional<Streamline> streamline)
        : cells(std::move(cells))
        , streamline(std::move(streamline))
      {
      }

      void
      add_matrix(const Coefficients &coefficients,
                 const double time,
                 const Fields &fields,
                 SparseMatrix &matrix) const override
      {
        const Stopwatch stopwatch(Activity::assembly);
        CellMatrix cell_matrix(coefficients, cells.grid.dimension,
                               streamline ? &*streamline : nullptr);
        FieldValues field_values(fields, *cells.grid.layout, time);
        matrix.symmetric = matrix.symmetric && cell_matrix.symmetric();

        const bool cells_are_alike = cells.grid.is_box && !cell_matrix.depends_on_position();
        const ShapeTable *computed_for = nullptr;
        const double *block = nullptr;
        cells.run(cell_matrix.derivative_order(), [&](CellBatch &batch) {
          for (std::size_t c = 0; c < batch.n_cells; ++c)
            {
              if (!cells_are_alike || computed_for != &batch.shapes)
                {
                  if (c == 0)
                    cell_matrix.reinit(batch, field_values.at(batch));
                  block = cell_matrix.compute(batch, c).data();
                  computed_for = &batch.shapes;
                }
              matrix.add_block(batch.dofs(c), batch.shapes.n_functions, block);
            }
        });
      }

      void
      load(const Expression &source,
           const double time,
           const Fields &fields,
           Vector &result) const override
      {
        const Stopwatch stopwatch(Activity::assembly);
        const Layout &layout = *cells.grid.layout;
        FieldValues field_values(fields, layout, time);
        result.assign(layout.n_local(), 0.);
        std::vector<double> values;
        std::array<std::vector<double>, 3> shift;
        cells.run(streamline ? 1 : 0, [&](CellBatch &batch) {
          batch.evaluate(source, field_values.at(batch), values);
          multiply_entries(values, batch.weights(), values);
          batch.distribute(batch.shapes.values, values, result.data());
          if (!streamline)
            return;
          streamline->evaluate(batch, time, shift);
          for (unsigned int a = 0; a < cells.grid.dimension; ++a)
            {
              multiply_entries(shift[a], values, shift[a]);
              batch.distribute(batch.shapes.gradients[a], shift[a], result.data());
            }
        });
        layout.compress(result);
      }

      bool
      test_functions_depend_on_time() const override
      {
        return streamline && streamline->depends_on(variables::t);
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
} // namespace hereditas
