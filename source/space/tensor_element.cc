#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/basis/bezier.h>
#include <hereditas/basis/gauss.h>
#include <hereditas/basis/nodal.h>
#include <hereditas/basis/spline.h>
#include <hereditas/space/element.h>

#include <algorithm>
#include <cmath>

namespace hereditas
{
  namespace
  {
    /** Products of one basis function for each direction, numbered lexicographically. */
    class TensorElement : public Element
    {
    public:
      TensorElement(const unsigned int dimension, const unsigned int degree)
        : dimension(dimension)
        , degree(degree)
      {
      }

      ShapeTable
      tabulate(const Kind &kind,
               const std::vector<unsigned int> &functions,
               const std::vector<Point> &points,
               const unsigned int order) const override
      {
        // factors[d][k] holds the k-th derivatives in direction d at all points.
        const unsigned int n = degree + 1;
        std::array<std::array<std::vector<double>, 3>, 3> factors;
        for (unsigned int d = 0; d < dimension; ++d)
          {
            const std::shared_ptr<const Basis> line = basis(kind, d);
            for (unsigned int k = 0; k <= order; ++k)
              {
                factors[d][k].resize(points.size() * n);
                for (std::size_t q = 0; q < points.size(); ++q)
                  line->evaluate(points[q][d], k, &factors[d][k][q * n]);
              }
          }

        std::vector<Grid::BoxIndex> indices;
        indices.reserve(functions.size());
        for (const unsigned int i : functions)
          indices.push_back(digits(i, n));
        const auto product = [&](const std::initializer_list<unsigned int> directions) {
          std::array<unsigned int, 3> derivative{};
          for (const unsigned int d : directions)
            ++derivative[d];
          std::vector<double> table(points.size() * functions.size(), 1.);
          for (std::size_t q = 0; q < points.size(); ++q)
            for (unsigned int d = 0; d < dimension; ++d)
              for (std::size_t i = 0; i < functions.size(); ++i)
                table[q * functions.size() + i] *= factors[d][derivative[d]][q * n + indices[i][d]];
          return table;
        };

        ShapeTable table;
        table.n_functions = functions.size();
        table.values = product({});
        for (unsigned int a = 0; order >= 1 && a < dimension; ++a)
          {
            table.gradients[a] = product({a});
            for (unsigned int b = a; order >= 2 && b < dimension; ++b)
              table.hessians[a][b] = product({a, b});
          }
        return table;
      }

      std::vector<unsigned int>
      functions(const std::optional<unsigned int> face) const override
      {
        std::vector<unsigned int> result;
        for (unsigned int i = 0; i < count(degree + 1); ++i)
          if (!face || digits(i, degree + 1)[*face / 2] == degree * (*face % 2))
            result.push_back(i);
        return result;
      }

      Quadrature
      quadrature(const unsigned int n, const std::optional<unsigned int> face) const override
      {
        const GaussRule<double> rule = gauss_rule(n);
        const unsigned int across = face ? *face / 2 : dimension;
        Quadrature result;
        if (face)
          result.normal[across] = *face % 2 == 0 ? -1. : 1.;
        for (unsigned int q = 0; q < count(n); ++q)
          if (const Grid::BoxIndex index = digits(q, n); !face || index[across] == 0)
            {
              Point &point = result.points.emplace_back();
              double &weight = result.weights.emplace_back(1.);
              for (unsigned int d = 0; d < dimension; ++d)
                {
                  point[d] = d == across ? *face % 2 : rule.points[index[d]];
                  weight *= d == across ? 1. : rule.weights[index[d]];
                }
            }
        return result;
      }

    protected:
      virtual std::shared_ptr<const Basis>
      basis(const Kind &kind, unsigned int direction) const = 0;

      std::vector<Point>
      lobatto_nodes() const
      {
        const std::vector<double> line = lobatto_points(degree + 1);
        std::vector<Point> result(count(degree + 1));
        for (unsigned int i = 0; i < result.size(); ++i)
          for (unsigned int d = 0; d < dimension; ++d)
            result[i][d] = line[digits(i, degree + 1)[d]];
        return result;
      }

      unsigned int dimension;
      unsigned int degree;

    private:
      unsigned int
      count(const unsigned int per_direction) const
      {
        return std::lround(std::pow(per_direction, dimension));
      }

      static Grid::BoxIndex
      digits(const unsigned int index, const unsigned int base)
      {
        return {index % base, index / base % base, index / (base * base)};
      }
    };

    /** The space is then Lagrange's, and its data is treated alike, so that the results are too. */
    bool
    is_polynomial_limit(const Family family, const Point &shape_parameters)
    {
      return bezier_kind(family) != BezierKind::polynomial && shape_parameters == Point{};
    }

    /** Lagrange, Bernstein, C- and H-Bezier elements. */
    class ContinuousElement : public TensorElement
    {
    public:
      ContinuousElement(const unsigned int dimension,
                        const unsigned int degree,
                        const Family family,
                        const Point &shape_parameters)
        : TensorElement(dimension, degree)
        , interpolates(family == Family::lagrange || degree == 1 ||
                       is_polynomial_limit(family, shape_parameters))
      {
        const BezierKind kind = bezier_kind(family);
        // Each degree and direction doubles the round-off in Bezier coefficients. Where that would
        // cost digits, the same space is spanned by functions that interpolate.
        // C-Bezier functions also become dependent towards the end of their parameter's range.
        const bool near_dependent =
          kind == BezierKind::circular &&
          *std::max_element(shape_parameters.begin(), shape_parameters.end()) > 2.;
        const bool ill_conditioned =
          near_dependent || ((degree - 1) * dimension > 4 && family != Family::dual_bernstein);
        for (unsigned int d = 0; d < dimension; ++d)
          {
            const auto bezier = std::make_shared<BezierBasis>(kind, degree, shape_parameters[d]);
            n_gauss_points = std::max(n_gauss_points, bezier->quadrature_points());
            bases[d] = bezier;
            if (interpolates || ill_conditioned)
              bases[d] = std::make_shared<NodalBasis>(bezier);
          }
      }

      std::vector<Point>
      nodes() const override
      {
        return interpolates ? lobatto_nodes() : std::vector<Point>();
      }

      unsigned int
      gauss_points() const override
      {
        return n_gauss_points;
      }

    private:
      std::shared_ptr<const Basis>
      basis(const Kind &, const unsigned int direction) const override
      {
        return bases[direction];
      }

      bool interpolates;
      unsigned int n_gauss_points = 0;
      std::array<std::shared_ptr<const Basis>, 3> bases;
    };

    class SplineElement : public TensorElement
    {
    public:
      SplineElement(const unsigned int dimension,
                    const unsigned int degree,
                    const MeshSettings &mesh)
        : TensorElement(dimension, degree)
        , cells{mesh.refined_cells(0), mesh.refined_cells(1), mesh.refined_cells(2)}
      {
      }

      Kind
      kind_of(const Grid::BoxIndex &cell) const override
      {
        Kind kind{};
        for (unsigned int d = 0; d < dimension; ++d)
          kind[d] = representative_spline_cell(degree, cells[d], cell[d]);
        return kind;
      }

      std::vector<Point>
      nodes() const override
      {
        return degree == 1 ? lobatto_nodes() : std::vector<Point>();
      }

      unsigned int
      gauss_points() const override
      {
        return degree + 1;
      }

    private:
      std::shared_ptr<const Basis>
      basis(const Kind &kind, const unsigned int direction) const override
      {
        return std::make_shared<SplineBasis>(degree, cells[direction], kind[direction]);
      }

      Grid::BoxIndex cells;
    };

    double
    shape_parameter(const Problem &problem, const unsigned int direction)
    {
      const ElementSettings &element = problem.element;
      const double h = problem.mesh.cell_width(direction);
      double value = 0.;
      element.shape_parameter.at(direction).evaluate(Arguments().set(variables::h, h), 1, &value);
      const double largest = largest_shape_parameter(bezier_kind(element.family), element.degree);
      if (!(value >= 0. && value <= largest * (1. + 1e-14)))
        throw InputError(problem.origin("Element/Shape parameter"),
                         "is " + rounded_text(value) + " for h = " + rounded_text(h) + ", but " +
                           name(element.family) + " of degree " + std::to_string(element.degree) +
                           " needs a value from 0 to " + rounded_text(largest));
      return std::min(value, largest);
    }
  } // namespace

  BezierKind
  bezier_kind(const Family family)
  {
    return family == Family::c_bezier ? BezierKind::circular :
           family == Family::h_bezier ? BezierKind::hyperbolic :
                                        BezierKind::polynomial;
  }

  std::unique_ptr<Element>
  make_element(const Problem &problem, const Grid &grid)
  {
    const ElementSettings &settings = problem.element;
    if (grid.simplices)
      return make_simplex_element(grid.dimension, settings.degree);
    if (settings.family == Family::b_spline)
      return std::make_unique<SplineElement>(grid.dimension, settings.degree, problem.mesh);
    Point parameters{};
    for (unsigned int d = 0; !settings.shape_parameter.empty() && d < grid.dimension; ++d)
      parameters[d] = shape_parameter(problem, d);
    return std::make_unique<ContinuousElement>(grid.dimension, settings.degree, settings.family,
                                               parameters);
  }

  std::unique_ptr<Element>
  make_vertex_element(const Grid &grid)
  {
    if (grid.simplices)
      return make_simplex_element(grid.dimension, 1);
    return std::make_unique<ContinuousElement>(grid.dimension, 1, Family::lagrange, Point{});
  }
} // namespace hereditas
