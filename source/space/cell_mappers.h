#pragma once

#include <hereditas/base/deal_ii_points.h>
#include <hereditas/space/discretization.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>

namespace hereditas
{
  /** Asks a dealii::Mapping, through FEValues. */
  template <int dim>
  class GeneralMapper : public CellMapper
  {
  public:
    using Cells = std::vector<typename dealii::Triangulation<dim>::cell_iterator>;

    /** The @p mapping and the @p all_cells, in the order of the grid, must outlive it. */
    GeneralMapper(const dealii::Mapping<dim> &mapping,
                  const dealii::ReferenceCell &shape,
                  const Cells &all_cells,
                  const std::vector<Point> &points)
      : mapping(mapping)
      , all_cells(all_cells)
      , no_functions(shape)
      , unit_weights(in_deal_ii(points), std::vector<double>(points.size(), 1.))
    {
    }

    void
    positions(const unsigned int *cells,
              const std::size_t n_cells,
              std::array<std::vector<double>, 3> &result) const override
    {
      for (unsigned int d = 0; d < dim; ++d)
        result[d].resize(n_cells * unit_weights.size());
      visit(cells, n_cells, dealii::update_quadrature_points, for_positions,
            [&](const dealii::FEValues<dim> &values, const std::size_t first) {
              // Round-off must not push a point of a flat side out of the domain, where a formula
              // such as sqrt(1 - x) has no value.
              const auto [lower, upper] = values.get_cell()->bounding_box().get_boundary_points();
              for (const unsigned int q : values.quadrature_point_indices())
                for (unsigned int d = 0; d < dim; ++d)
                  {
                    const double x = values.quadrature_point(q)[d];
                    const double round_off = 1e-15 * std::abs(x);
                    result[d][first + q] = x >= upper[d] - round_off ? upper[d] :
                                           x <= lower[d] + round_off ? lower[d] :
                                                                       x;
                  }
            });
    }

    void
    jacobians(const unsigned int *cells,
              const std::size_t n_cells,
              std::vector<Matrix3> &inverses,
              std::vector<double> &determinants) const override
    {
      inverses.assign(n_cells * unit_weights.size(), Matrix3{});
      determinants.resize(inverses.size());
      visit(cells, n_cells, dealii::update_inverse_jacobians | dealii::update_JxW_values,
            for_jacobians, [&](const dealii::FEValues<dim> &values, const std::size_t first) {
              for (const unsigned int q : values.quadrature_point_indices())
                {
                  determinants[first + q] = values.JxW(q);
                  for (unsigned int a = 0; a < dim; ++a)
                    inverses[first + q][a] = from_deal_ii(values.inverse_jacobian(q)[a]);
                }
            });
    }

    void
    bends(const unsigned int *cells,
          const std::size_t n_cells,
          std::vector<std::array<Matrix3, 3>> &result) const override
    {
      result.clear();
      if (no_functions.reference_cell().is_simplex())
        return;
      result.resize(n_cells * unit_weights.size());
      visit(cells, n_cells, dealii::update_jacobian_pushed_forward_grads, for_bends,
            [&](const dealii::FEValues<dim> &values, const std::size_t first) {
              for (const unsigned int q : values.quadrature_point_indices())
                for (unsigned int k = 0; k < dim; ++k)
                  for (unsigned int i = 0; i < dim; ++i)
                    result[first + q][k][i] =
                      from_deal_ii(values.jacobian_pushed_forward_grad(q)[k][i]);
            });
    }

  private:
    using LazyValues = std::unique_ptr<dealii::FEValues<dim>>;

    static std::vector<dealii::Point<dim>>
    in_deal_ii(const std::vector<Point> &points)
    {
      std::vector<dealii::Point<dim>> result(points.size());
      std::transform(points.begin(), points.end(), result.begin(), to_deal_ii<dim>);
      return result;
    }

    template <typename Work>
    void
    visit(const unsigned int *cells,
          const std::size_t n_cells,
          const dealii::UpdateFlags flags,
          LazyValues &values,
          const Work &work) const
    {
      if (!values)
        values =
          std::make_unique<dealii::FEValues<dim>>(mapping, no_functions, unit_weights, flags);
      for (std::size_t c = 0; c < n_cells; ++c)
        {
          values->reinit(all_cells[cells[c]]);
          work(*values, c * unit_weights.size());
        }
    }

    const dealii::Mapping<dim> &mapping;
    const Cells &all_cells;
    const dealii::FE_Nothing<dim> no_functions;
    const dealii::Quadrature<dim> unit_weights;
    mutable LazyValues for_positions, for_jacobians, for_bends;
  };

  /**
   * The short cut for a box, whose cells are all translates of one. They share a Jacobian, which
   * also spares them the round-off of the vertices far from the origin.
   */
  class BoxMapper : public CellMapper
  {
  public:
    struct Jacobian
    {
      Matrix3 inverse;
      double determinant;
    };

    /** The Jacobian that the @p mapping gives a cell of the box. */
    template <int dim>
    static Jacobian
    common_jacobian(const dealii::Mapping<dim> &mapping, const MeshSettings &box)
    {
      dealii::Point<dim> widths;
      for (unsigned int d = 0; d < dim; ++d)
        widths[d] = box.cell_width(d);
      dealii::Triangulation<dim> model;
      dealii::GridGenerator::hyper_rectangle(model, dealii::Point<dim>(), widths);
      const typename GeneralMapper<dim>::Cells cells{model.begin()};
      std::vector<Matrix3> inverses;
      std::vector<double> determinants;
      const unsigned int first = 0;
      GeneralMapper<dim>(mapping, cells[0]->reference_cell(), cells, {Point{}})
        .jacobians(&first, 1, inverses, determinants);
      return {inverses[0], determinants[0]};
    }

    BoxMapper(const Grid &grid, const Jacobian &jacobian, std::vector<Point> points)
      : grid(grid)
      , jacobian(jacobian)
      , points(std::move(points))
    {
    }

    void
    positions(const unsigned int *cells,
              const std::size_t n_cells,
              std::array<std::vector<double>, 3> &result) const override
    {
      for (unsigned int d = 0; d < grid.dimension; ++d)
        {
          result[d].resize(n_cells * points.size());
          double *next = result[d].data();
          for (std::size_t c = 0; c < n_cells; ++c)
            {
              const double *knots = &grid.box_knots[d][grid.box_indices[cells[c]][d]];
              for (const Point &point : points)
                *next++ = (1. - point[d]) * knots[0] + point[d] * knots[1];
            }
        }
    }

    void
    jacobians(const unsigned int * /*cells*/,
              const std::size_t n_cells,
              std::vector<Matrix3> &inverses,
              std::vector<double> &determinants) const override
    {
      inverses.assign(n_cells * points.size(), jacobian.inverse);
      determinants.assign(inverses.size(), jacobian.determinant);
    }

    void
    bends(const unsigned int * /*cells*/,
          std::size_t /*n_cells*/,
          std::vector<std::array<Matrix3, 3>> &result) const override
    {
      result.clear();
    }

  private:
    const Grid &grid;
    const Jacobian jacobian;
    const std::vector<Point> points;
  };
} // namespace hereditas
