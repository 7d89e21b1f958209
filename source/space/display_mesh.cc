#include <hereditas/base/mpi.h>
#include <hereditas/space/display_mesh.h>

#include <cmath>
#include <numeric>
#include <unordered_map>

#include "lattice.h"

namespace hereditas
{
  namespace
  {
    using LatticePoint = std::array<int, 3>;

    int
    count_subdivisions(const Space &space)
    {
      const int degree = space.settings.degree;
      if (degree == 1)
        return 1;
      constexpr std::array wanted_across = {256., 64., 12.};
      const double across =
        std::pow(mpi::sum(static_cast<double>(space.grid.n_cells())), 1. / space.grid.dimension);
      return degree * static_cast<int>(std::ceil(
                        wanted_across.at(space.grid.dimension - 1) / (across * degree) - 0.01));
    }

    std::vector<LatticePoint>
    cell_lattice(const Grid &grid, const int n)
    {
      std::vector<LatticePoint> lattice = cube_lattice(grid.dimension, n);
      if (grid.simplices)
        lattice.erase(std::remove_if(lattice.begin(), lattice.end(),
                                     [n](const LatticePoint &p) { return p[0] + p[1] + p[2] > n; }),
                      lattice.end());
      return lattice;
    }

    /** Kuhn's simplices of the cube at @p corner, sheared so that they tile the reference simplex.
     */
    void
    add_simplices(const unsigned int dimension,
                  const LatticePoint &corner,
                  std::vector<LatticePoint> &vertices)
    {
      LatticePoint path{0, 1, 2};
      do
        {
          std::vector<LatticePoint> simplex;
          LatticePoint y = corner;
          for (unsigned int v = 0; v <= dimension && y[0] >= y[1] && y[1] >= y[2]; ++v)
            {
              simplex.push_back({y[0] - y[1], y[1] - y[2], y[2]});
              if (v < dimension)
                ++y[path[v]];
            }
          if (simplex.size() <= dimension)
            continue;
          if ((path[1] - path[0]) * (path[2] - path[0]) * (path[2] - path[1]) < 0)
            std::swap(simplex[0], simplex[1]);
          vertices.insert(vertices.end(), simplex.begin(), simplex.end());
        }
      while (std::next_permutation(path.begin(), path.begin() + dimension));
    }

    /** The small cells of one cell, as indices into its lattice. */
    std::vector<int>
    subdivide(const Grid &grid, const int n)
    {
      constexpr std::array<LatticePoint, 8> vtk_corners = {
        {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}};
      std::vector<LatticePoint> vertices;
      for (const LatticePoint &corner : cube_lattice(grid.dimension, n - 1))
        if (grid.simplices)
          add_simplices(grid.dimension, corner, vertices);
        else
          for (unsigned int v = 0; v < grid.vertices_per_cell(); ++v)
            vertices.push_back({corner[0] + vtk_corners[v][0], corner[1] + vtk_corners[v][1],
                                corner[2] + vtk_corners[v][2]});

      std::map<LatticePoint, int> index_of;
      for (const LatticePoint &point : cell_lattice(grid, n))
        index_of.emplace(point, static_cast<int>(index_of.size()));
      std::vector<int> indices(vertices.size());
      std::transform(vertices.begin(), vertices.end(), indices.begin(),
                     [&](const LatticePoint &vertex) { return index_of.at(vertex); });
      return indices;
    }

    unsigned char
    vtk_type(const Grid &grid)
    {
      constexpr unsigned char line = 3, triangle = 5, quadrilateral = 9, tetrahedron = 10,
                              hexahedron = 12;
      if (grid.dimension == 2)
        return grid.simplices ? triangle : quadrilateral;
      return grid.dimension == 1 ? line : grid.simplices ? tetrahedron : hexahedron;
    }

    using Key = std::array<long long, 3>;

    struct KeyHash
    {
      std::size_t
      operator()(const Key &key) const
      {
        return std::accumulate(key.begin(), key.end(), std::size_t{0},
                               [](const std::size_t hash, const long long k) {
                                 return hash * 1000003U + static_cast<std::size_t>(k);
                               });
      }
    };
  } // namespace

  ReferencePoints
  display_lattice(const Space &space)
  {
    const int n = count_subdivisions(space);
    ReferencePoints rule;
    for (const LatticePoint &p : cell_lattice(space.grid, n))
      rule.points.push_back({1. * p[0] / n, 1. * p[1] / n, 1. * p[2] / n});
    return rule;
  }

  DisplayMesh::DisplayMesh(const Space &space)
    : vertices_per_cell(space.grid.vertices_per_cell())
    , vtk_cell_type(vtk_type(space.grid))
    , cells(*space.discretization,
            [&](std::optional<unsigned int>) { return display_lattice(space); })
  {
    const std::vector<int> small_cells = subdivide(space.grid, count_subdivisions(space));
    // Round-off may keep two copies of a point apart, which does no harm.
    const double resolution = 1.234e-13 * space.extent();
    std::unordered_map<Key, int, KeyHash> known(space.layout().n_local());
    cells.run(0, [&](CellBatch &batch) {
      const std::size_t first = point_indices.size();
      for (std::size_t i = 0; i < batch.size(); ++i)
        {
          Point point{};
          Key key{};
          for (unsigned int d = 0; d < space.grid.dimension; ++d)
            {
              point[d] = batch.coordinates(d)[i];
              key[d] = std::llround((point[d] - (points.empty() ? point : points.front())[d]) /
                                    resolution);
            }
          const auto [entry, is_new] = known.try_emplace(key, static_cast<int>(points.size()));
          if (is_new)
            points.push_back(point);
          point_indices.push_back(entry->second);
        }
      for (std::size_t c = 0; c < batch.n_cells; ++c)
        for (const int vertex : small_cells)
          connectivity.push_back(point_indices[first + c * batch.n_points + vertex]);
    });
  }

  std::vector<double>
  DisplayMesh::collect(const std::function<void(CellBatch &, std::vector<double> &)> &sample) const
  {
    std::vector<double> result(points.size()), values;
    auto index = point_indices.begin();
    cells.run(0, [&](CellBatch &batch) {
      sample(batch, values);
      for (const double value : values)
        result[*index++] = value;
    });
    return result;
  }

  std::vector<double>
  DisplayMesh::values(const OwnedVector &coefficients) const
  {
    std::vector<double> buffer;
    const double *local = cells.grid.layout->with_ghosts(coefficients, buffer);
    return collect([&](CellBatch &batch, std::vector<double> &values) {
      batch.interpolate(batch.shapes.values, local, values);
    });
  }

  std::vector<double>
  DisplayMesh::values(const Expression &formula, const double time) const
  {
    return collect([&](CellBatch &batch, std::vector<double> &values) {
      batch.sample(formula, Arguments().set(variables::t, time), values);
    });
  }
} // namespace hereditas
