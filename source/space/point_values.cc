#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/base/mpi.h>
#include <hereditas/space/point_values.h>

namespace hereditas
{
  namespace
  {
    std::string
    text_of(const Point &point, const unsigned int dimension)
    {
      std::string text;
      for (unsigned int d = 0; d < dimension; ++d)
        text += (d == 0 ? "(" : ", ") + rounded_text(point[d], 12);
      return text + ")";
    }
  } // namespace

  PointValues::PointValues(const Space &space,
                           const std::vector<Point> &points,
                           const std::string &origin)
    : n_points(points.size())
  {
    const Grid &grid = space.grid;
    const std::vector<unsigned int> functions = space.element->functions(std::nullopt);
    for (std::size_t p = 0; p < n_points; ++p)
      {
        const std::optional<Discretization::Location> found =
          space.discretization->locate(points[p]);
        const double finder = mpi::min(found ? mpi::rank() : mpi::size());
        if (finder == mpi::size())
          throw InputError(origin, "the point " + text_of(points[p], grid.dimension) +
                                     " lies outside the mesh");

        std::vector<double> weights(space.layout().n_local(), 0.);
        if (found && finder == mpi::rank())
          {
            const std::size_t cell = found->cell;
            const ShapeTable shapes = space.element->tabulate(space.element->kind_of(grid, cell),
                                                              functions, {found->reference}, 0);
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
