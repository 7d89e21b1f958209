#include <hereditas/algebra/mpi.h>
#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/space/point_values.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    /** How far outside a cell a point may lie, in its reference coordinates: mesh files round. */
    constexpr double slack = 1e-7;

    class Locator
    {
    public:
      explicit Locator(const Grid &grid)
        : grid(grid)
        , vertex_element(make_vertex_element(grid))
      {
      }

      /** The reference coordinates of @p point if it lies in the @p cell. */
      std::optional<Point>
      find(const std::size_t cell, const Point &point) const
      {
        for (unsigned int d = 0; d < grid.dimension; ++d)
          if (const auto [lower, upper] = bounds(cell, d);
              std::abs(point[d] - (lower + upper) / 2.) > (0.5 + slack) * (upper - lower))
            return std::nullopt;

        Point reference = vertex_element->quadrature(1, std::nullopt).points.front();
        double change = 1.;
        for (int iteration = 0; iteration < 30 && change > 1e-14; ++iteration)
          {
            const Mapping mapping(grid, *vertex_element, {reference});
            Point miss{};
            for (unsigned int d = 0; d < grid.dimension; ++d)
              {
                mapping.coordinates(cell, d, &miss[d]);
                miss[d] -= point[d];
              }
            const Point step = multiply(mapping.derivative(cell, 0).inverse, miss);
            for (unsigned int d = 0; d < grid.dimension; ++d)
              reference[d] -= step[d];
            change = std::sqrt(dot(step, step));
          }
        const double highest = grid.simplices ?
                                 reference[0] + reference[1] + reference[2] :
                                 *std::max_element(reference.begin(), reference.end());
        if (!(change < slack) || highest > 1. + slack ||
            *std::min_element(reference.begin(), reference.end()) < -slack)
          return std::nullopt;
        for (double &coordinate : reference)
          coordinate = std::clamp(coordinate, 0., 1.);
        return reference;
      }

    private:
      std::pair<double, double>
      bounds(const std::size_t cell, const unsigned int d) const
      {
        if (grid.is_box)
          return {grid.box_knots[d][grid.box_indices[cell][d]],
                  grid.box_knots[d][grid.box_indices[cell][d] + 1]};
        const Point *first = &grid.cell_vertices[cell * grid.vertices_per_cell()];
        const auto [lowest, highest] =
          std::minmax_element(first, first + grid.vertices_per_cell(),
                              [d](const Point &a, const Point &b) { return a[d] < b[d]; });
        return {(*lowest)[d], (*highest)[d]};
      }

      const Grid &grid;
      std::unique_ptr<Element> vertex_element;
    };

    std::string
    text_of(const Point &point, const unsigned int dimension)
    {
      std::string text;
      for (unsigned int d = 0; d < dimension; ++d)
        text += (d == 0 ? "(" : ", ") + rounded_text(point[d]);
      return text + ")";
    }
  } // namespace

  PointValues::PointValues(const Space &space,
                           const std::vector<Point> &points,
                           const std::string &origin)
    : n_points(points.size())
  {
    const Grid &grid = space.grid;
    const Locator locator(grid);
    const std::vector<unsigned int> functions = space.element->functions(std::nullopt);
    for (std::size_t p = 0; p < n_points; ++p)
      {
        std::size_t cell = 0;
        std::optional<Point> reference;
        while (cell < grid.n_cells() && !(reference = locator.find(cell, points[p])))
          ++cell;
        const double finder = mpi::min(reference ? mpi::rank() : mpi::size());
        if (finder == mpi::size())
          throw InputError(origin, "the point " + text_of(points[p], grid.dimension) +
                                     " lies outside the mesh");

        std::vector<double> weights(space.layout().n_local(), 0.);
        if (reference && finder == mpi::rank())
          {
            const Element::Kind kind =
              grid.is_box ? space.element->kind_of(grid.box_indices[cell]) : Element::Kind{};
            const ShapeTable shapes = space.element->tabulate(kind, functions, {*reference}, 0);
            for (const unsigned int i : functions)
              weights[grid.cell_dofs[cell * grid.dofs_per_cell + i]] = shapes.values[i];
          }
        space.layout().compress(weights);
        for (std::size_t i = 0; i < weights.size(); ++i)
          if (weights[i] != 0.)
            contributions.push_back({p, static_cast<int>(i), weights[i]});
      }
  }

  std::vector<double>
  PointValues::operator()(const Combination &coefficients) const
  {
    std::vector<double> values(n_points, 0.);
    for (const auto &[weight, vector] : coefficients.entries())
      for (const Contribution &contribution : contributions)
        values[contribution.point] += weight * contribution.weight * (*vector)[contribution.index];
    mpi::sum(values.data(), values.size());
    return values;
  }
} // namespace hereditas
