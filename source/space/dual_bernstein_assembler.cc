#include <hereditas/basis/dual_bernstein.h>
#include <hereditas/space/assembler.h>

#include <algorithm>
#include <cmath>

namespace hereditas
{
  namespace
  {
    /** Tests Bernstein polynomials with their duals, which makes the mass matrix the identity. */
    class DualBernsteinAssembler : public Assembler
    {
    public:
      explicit DualBernsteinAssembler(const Discretization &discretization)
        : grid(discretization.grid())
        , degree(grid.dofs_per_cell - 1)
        , dual(degree)
        , cell(discretization, [this](std::optional<unsigned int>) {
          ReferencePoints rule;
          for (const double s : dual.points())
            rule.points.push_back({s, 0., 0.});
          return rule;
        })
      {
      }

      void
      add_form(const Form &coefficients,
               const double time,
               const Inputs &inputs,
               SparseMatrix &matrix) const override
      {
        matrix.symmetric = false;
        const Expression &reaction = coefficients.reaction;
        const bool varies = reaction.depends_on_solution() || reaction.depends_on_position();
        if (varies)
          add_varying_reaction(reaction, time, inputs, matrix);

        const OperationalMatrix band = bernstein_operator(
          degree, coefficients.diffusion.at_time(time), coefficients.velocity[0].at_time(time),
          varies ? 0. : reaction.at_time(time),
          grid.box_knots[0].back() - grid.box_knots[0].front());
        const unsigned int reach = band.half_bandwidth();
        for (unsigned int i = 0; i <= degree; ++i)
          for (unsigned int j = i - std::min(i, reach); j <= std::min(degree, i + reach); ++j)
            entry(matrix, i, j) += band(i, j);
      }

      void
      load_density(const Density &density,
                   const Expression & /*divergence*/,
                   const double time,
                   const Inputs &inputs,
                   OwnedVector &result) const override
      {
        InputValues input_values(inputs, *grid.layout, time);
        cell.run(0, [&](CellBatch &batch) {
          std::vector<double> values;
          batch.evaluate(density.value, input_values.at(batch), values);
          result = dual.moments(values.data());
        });
      }

      const CellLoop &
      points() const override
      {
        return cell;
      }

    private:
      static double &
      entry(SparseMatrix &matrix, const int i, const int j)
      {
        return matrix.values_to_change()[matrix.pattern->position(i, j)];
      }

      /** This needs the full pattern, which a Space has only if the source depends on u. */
      void
      add_varying_reaction(const Expression &reaction,
                           const double time,
                           const Inputs &inputs,
                           SparseMatrix &matrix) const
      {
        InputValues input_values(inputs, *grid.layout, time);
        cell.run(0, [&](CellBatch &batch) {
          std::vector<double> values, product(batch.size());
          batch.sample(reaction, input_values.at(batch), values);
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
  make_dual_bernstein_assembler(const Discretization &discretization)
  {
    return std::make_unique<DualBernsteinAssembler>(discretization);
  }
} // namespace hereditas
