#include <hereditas/space/element.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_simplex_p.h>

namespace hereditas
{
  namespace
  {
    template <int dim>
    Point
    from_deal_ii(const dealii::Point<dim> &point)
    {
      Point result{};
      for (unsigned int d = 0; d < dim; ++d)
        result[d] = point[d];
      return result;
    }

    /** Exact to degree 2 n - 1, with positive weights, which QGaussSimplex is not. */
    template <int dim>
    dealii::Quadrature<dim>
    simplex_rule(const unsigned int n)
    {
      if constexpr (dim == 1)
        return dealii::QGauss<1>(n);
      else
        return dealii::QWitherdenVincentSimplex<dim>(std::min(n, 5U));
    }

    template <int dim>
    class SimplexElement : public Element
    {
    public:
      explicit SimplexElement(const unsigned int degree)
        : fe(degree)
      {
      }

      ShapeTable
      tabulate(const Kind &,
               const std::vector<unsigned int> &functions,
               const std::vector<Point> &points,
               unsigned int /*order*/) const override
      {
        ShapeTable table;
        table.n_functions = functions.size();
        for (const Point &point : points)
          for (const unsigned int i : functions)
            {
              dealii::Point<dim> p;
              std::copy_n(point.begin(), dim, &p[0]);
              const auto gradient = fe.shape_grad(i, p);
              const auto hessian = fe.shape_grad_grad(i, p);
              table.values.push_back(fe.shape_value(i, p));
              for (unsigned int a = 0; a < dim; ++a)
                {
                  table.gradients[a].push_back(gradient[a]);
                  for (unsigned int b = a; b < dim; ++b)
                    table.hessians[a][b].push_back(hessian[a][b]);
                }
            }
        return table;
      }

      std::vector<unsigned int>
      functions(const std::optional<unsigned int> face) const override
      {
        std::vector<unsigned int> result;
        for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
          if (!face ||
              std::abs((fe.unit_support_point(i) - corner(*face, 0)) * normal(*face)) < 1e-12)
            result.push_back(i);
        return result;
      }

      Quadrature
      quadrature(const unsigned int n, const std::optional<unsigned int> face) const override
      {
        Quadrature result;
        if (!face)
          {
            const dealii::Quadrature<dim> rule = simplex_rule<dim>(n);
            for (const dealii::Point<dim> &point : rule.get_points())
              result.points.push_back(from_deal_ii(point));
            result.weights = rule.get_weights();
            return result;
          }
        const dealii::Quadrature<dim - 1> rule = simplex_rule<dim - 1>(n);
        for (const dealii::Point<dim - 1> &on_face : rule.get_points())
          {
            dealii::Point<dim> point = corner(*face, 0);
            for (unsigned int d = 0; d + 1 < dim; ++d)
              point += on_face[d] * (corner(*face, d + 1) - corner(*face, 0));
            result.points.push_back(from_deal_ii(point));
          }
        result.weights = rule.get_weights();
        result.normal = from_deal_ii(normal(*face));
        return result;
      }

      std::vector<Point>
      nodes() const override
      {
        std::vector<Point> result;
        for (const dealii::Point<dim> &point : fe.get_unit_support_points())
          result.push_back(from_deal_ii(point));
        return result;
      }

      unsigned int
      gauss_points() const override
      {
        return fe.degree + 1;
      }

    private:
      dealii::Point<dim>
      corner(const unsigned int face, const unsigned int v) const
      {
        return fe.unit_support_point(fe.reference_cell().face_to_cell_vertices(face, v, 1));
      }

      /** Minus a unit vector, or all ones on the slanted face. */
      dealii::Point<dim>
      normal(const unsigned int face) const
      {
        dealii::Point<dim> sum, result;
        for (unsigned int v = 0; v < dim; ++v)
          sum += corner(face, v);
        const bool slanted = sum.square() > dim - 0.5;
        for (unsigned int d = 0; d < dim; ++d)
          result[d] = slanted ? 1. : sum[d] - 1.;
        return result;
      }

      dealii::FE_SimplexP<dim> fe;
    };
  } // namespace

  std::unique_ptr<Element>
  make_simplex_element(const unsigned int dimension, const unsigned int degree)
  {
    if (dimension == 2)
      return std::make_unique<SimplexElement<2>>(degree);
    return std::make_unique<SimplexElement<3>>(degree);
  }
} // namespace hereditas
