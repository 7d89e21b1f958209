#include "element_tables.h"

#include <hereditas/base/deal_ii_points.h>
#include <hereditas/basis/spline.h>
#include <hereditas/space/fe_bspline.h>

#include <deal.II/base/qprojector.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_poly.h>
#include <deal.II/fe/fe_tools.h>

#include <cassert>
#include <numeric>

namespace hereditas
{
  namespace
  {
    /** Exact to degree 2 n - 1, with positive weights, which QGaussSimplex is not. */
    template <int dim>
    dealii::Quadrature<dim>
    gauss_quadrature(const unsigned int n, const bool simplex)
    {
      if constexpr (dim > 1)
        if (simplex)
          return dealii::QWitherdenVincentSimplex<dim>(std::min(n, 5U));
      return dealii::QGauss<dim>(n);
    }

    template <int dim>
    class ElementTables : public Element
    {
    public:
      explicit ElementTables(ChosenElement<dim> chosen_element)
        : chosen(std::move(chosen_element))
        , fe(*chosen.fe)
        , splines(dynamic_cast<const FE_BSpline<dim> *>(&fe))
        , shape(fe.reference_cell())
        , simplex(!shape.is_hyper_cube())
        , order_in_fe(grid_order(fe))
      {
      }

      Kind
      kind_of(const Grid &grid, const std::size_t cell) const override
      {
        Kind kind{};
        for (unsigned int d = 0; splines != nullptr && d < dim; ++d)
          kind[d] = representative_spline_cell(fe.degree, chosen.spline_cells[d],
                                               grid.box_indices[cell][d]);
        return kind;
      }

      ShapeTable
      tabulate(const Kind &kind,
               const std::vector<unsigned int> &functions,
               const std::vector<Point> &points,
               const unsigned int order) const override
      {
        assert(order <= 2 && "tables hold second derivatives at most");
        std::unique_ptr<dealii::ScalarPolynomialsBase<dim>> on_cell;
        if (splines != nullptr)
          {
            typename FE_BSpline<dim>::CellIndex cell{};
            std::copy_n(kind.begin(), dim, cell.begin());
            on_cell = splines->splines_on(cell);
          }
        const dealii::ScalarPolynomialsBase<dim> &polynomials =
          on_cell ? *on_cell : dynamic_cast<const dealii::FE_Poly<dim> &>(fe).get_poly_space();

        const unsigned int n = fe.n_dofs_per_cell();
        std::vector<double> values(n);
        std::vector<dealii::Tensor<1, dim>> gradients(order >= 1 ? n : 0);
        std::vector<dealii::Tensor<2, dim>> hessians(order >= 2 ? n : 0);
        std::vector<dealii::Tensor<3, dim>> no_thirds;
        std::vector<dealii::Tensor<4, dim>> no_fourths;

        ShapeTable table;
        table.n_functions = functions.size();
        for (const Point &point : points)
          {
            polynomials.evaluate(to_deal_ii<dim>(point), values, gradients, hessians, no_thirds,
                                 no_fourths);
            for (const unsigned int function : functions)
              {
                const unsigned int i = on_cell ? function : order_in_fe[function];
                table.values.push_back(values[i]);
                for (unsigned int a = 0; order >= 1 && a < dim; ++a)
                  {
                    table.gradients[a].push_back(gradients[i][a]);
                    for (unsigned int b = a; order >= 2 && b < dim; ++b)
                      table.hessians[a][b].push_back(hessians[i][a][b]);
                  }
              }
          }
        return table;
      }

      std::vector<unsigned int>
      functions(const std::optional<unsigned int> face) const override
      {
        std::vector<bool> wanted(fe.n_dofs_per_cell(), !face);
        for (unsigned int i = 0; face && i < fe.n_dofs_per_face(*face); ++i)
          wanted[fe.face_to_cell_index(i, *face)] = true;
        std::vector<unsigned int> result;
        for (unsigned int i = 0; i < wanted.size(); ++i)
          if (wanted[order_in_fe[i]])
            result.push_back(i);
        return result;
      }

      ReferencePoints
      quadrature(const unsigned int n, const std::optional<unsigned int> face) const override
      {
        if (!face)
          {
            const dealii::Quadrature<dim> rule = gauss_quadrature<dim>(n, simplex);
            return {from_deal_ii(rule.get_points()), rule.get_weights()};
          }

        // The face is spanned by the edges from its first corner to the next ones.
        const auto corner = [&](const unsigned int v) {
          return vertex(dim == 1 ? *face : shape.face_to_cell_vertices(*face, v, 1));
        };
        const dealii::Quadrature<dim - 1> rule = gauss_quadrature<dim - 1>(n, simplex);
        ReferencePoints result{{}, rule.get_weights()};
        for (const dealii::Point<dim - 1> &on_face : rule.get_points())
          {
            dealii::Point<dim> point = corner(0);
            if constexpr (dim > 1)
              for (unsigned int d = 0; d + 1 < dim; ++d)
                point += on_face[d] * (corner(d + 1) - corner(0));
            result.points.push_back(from_deal_ii(point));
          }

        // Scaled to the largest entry 1, a normal is as long as its face is large.
        dealii::Tensor<1, dim> normal = shape.unit_normal_vectors<dim>(*face);
        double largest = 0.;
        for (unsigned int d = 0; d < dim; ++d)
          largest = std::max(largest, std::abs(normal[d]));
        dealii::Point<dim> centre;
        for (const unsigned int v : shape.vertex_indices())
          centre += vertex(v) / shape.n_vertices();
        normal /= std::copysign(largest, normal * (corner(0) - centre));
        result.normal = from_deal_ii(normal);
        return result;
      }

      std::vector<Point>
      nodes() const override
      {
        std::vector<Point> result;
        for (unsigned int i = 0; chosen.interpolates && i < fe.n_dofs_per_cell(); ++i)
          result.push_back(from_deal_ii(fe.unit_support_point(order_in_fe[i])));
        return result;
      }

      std::vector<Point>
      vertices() const override
      {
        std::vector<Point> result;
        for (const unsigned int v : shape.vertex_indices())
          result.push_back(from_deal_ii(vertex(v)));
        return result;
      }

      unsigned int
      gauss_points() const override
      {
        return chosen.gauss_points;
      }

    private:
      dealii::Point<dim>
      vertex(const unsigned int v) const
      {
        return simplex ? fe.unit_support_point(v) : dealii::GeometryInfo<dim>::unit_cell_vertex(v);
      }

      const ChosenElement<dim> chosen;
      const dealii::FiniteElement<dim> &fe;
      const FE_BSpline<dim> *const splines;
      const dealii::ReferenceCell shape;
      const bool simplex;
      const std::vector<unsigned int> order_in_fe;
    };
  } // namespace

  template <int dim>
  std::vector<unsigned int>
  grid_order(const dealii::FiniteElement<dim> &fe)
  {
    if (fe.reference_cell().is_hyper_cube())
      return dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(fe.degree);
    std::vector<unsigned int> order(fe.n_dofs_per_cell());
    std::iota(order.begin(), order.end(), 0U);
    return order;
  }

  template <int dim>
  std::shared_ptr<const Element>
  make_element_tables(ChosenElement<dim> chosen)
  {
    return std::make_shared<ElementTables<dim>>(std::move(chosen));
  }

  template std::vector<unsigned int>
  grid_order(const dealii::FiniteElement<1> &);
  template std::vector<unsigned int>
  grid_order(const dealii::FiniteElement<2> &);
  template std::vector<unsigned int>
  grid_order(const dealii::FiniteElement<3> &);
  template std::shared_ptr<const Element> make_element_tables(ChosenElement<1>);
  template std::shared_ptr<const Element> make_element_tables(ChosenElement<2>);
  template std::shared_ptr<const Element> make_element_tables(ChosenElement<3>);
} // namespace hereditas
