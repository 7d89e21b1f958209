#include "convergence_snapshot.h"

#include <hereditas/algebra/mpi.h>
#include <hereditas/base/error.h>
#include <hereditas/space/display_mesh.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    template <typename Triple>
    std::vector<Triple>
    gather(const std::vector<Triple> &own)
    {
      std::vector<double> entries;
      for (const Triple &triple : own)
        entries.insert(entries.end(), triple.begin(), triple.end());
      entries = mpi::concatenate(entries);
      std::vector<Triple> all(entries.size() / 3);
      for (std::size_t i = 0; i < entries.size(); ++i)
        all[i / 3][i % 3] = static_cast<typename Triple::value_type>(entries[i]);
      return all;
    }

    Grid
    gather_cells(const Grid &own)
    {
      Grid all;
      all.dimension = own.dimension;
      all.simplices = own.simplices;
      all.is_box = own.is_box;
      all.box_knots = own.box_knots;
      all.box_indices = gather(own.box_indices);
      all.cell_vertices = gather(own.cell_vertices);
      all.dofs_per_cell = own.dofs_per_cell;
      return all;
    }

    std::vector<double>
    coefficients_by_cell(const Space &space, const Vector &solution)
    {
      std::vector<double> buffer, result;
      const double *local = space.layout().with_ghosts(solution, buffer);
      result.reserve(space.grid.cell_dofs.size());
      for (const int index : space.grid.cell_dofs)
        result.push_back(local[index]);
      return result;
    }

    /** Maps fixed points of the reference cell to their positions in a cell. */
    class Positions
    {
    public:
      Positions(const Grid &grid, const std::vector<Point> &reference_points)
        : mapping(grid, *make_vertex_element(grid), reference_points)
        , dimension(grid.dimension)
        , n_points(reference_points.size())
      {
      }

      std::vector<Point>
      in(const std::size_t cell) const
      {
        std::vector<Point> points(n_points);
        std::vector<double> coordinates(n_points);
        for (unsigned int d = 0; d < dimension; ++d)
          {
            mapping.coordinates(cell, d, coordinates.data());
            for (std::size_t q = 0; q < n_points; ++q)
              points[q][d] = coordinates[q];
          }
        return points;
      }

    private:
      Mapping mapping;
      unsigned int dimension;
      std::size_t n_points;
    };

    /**
     * Finds the cell that a cell of the next level came from. The vertices of a child are among the
     * points of its parent whose reference coordinates are 0, 1/2 or 1, so no map is inverted.
     */
    class Parents
    {
    public:
      struct Parent
      {
        std::size_t cell;

        /** The child's vertices in the parent's reference cell. */
        std::vector<Point> vertices;
      };

      Parents(const Grid &grid, const std::size_t n_cells, const double radius)
        : lattice(half_lattice(grid))
        , positions(grid, lattice)
        , rounding(1e-13 * radius)
      {
        for (std::size_t cell = 0; cell < n_cells; ++cell)
          for (const Point &point : positions.in(cell))
            sorted.emplace_back(dot(point, slant), cell);
        std::sort(sorted.begin(), sorted.end());
      }

      Parent
      of(const std::vector<Point> &vertices) const
      {
        const double height = dot(vertices.front(), slant);
        for (auto candidate = std::lower_bound(sorted.begin(), sorted.end(),
                                               std::pair(height - rounding, std::size_t{0}));
             candidate != sorted.end() && candidate->first <= height + rounding; ++candidate)
          {
            Parent parent{candidate->second, {}};
            const std::vector<Point> points = positions.in(parent.cell);
            for (const Point &vertex : vertices)
              for (std::size_t i = 0; i < points.size(); ++i)
                if (coincide(vertex, points[i]))
                  parent.vertices.push_back(lattice[i]);
            if (parent.vertices.size() == vertices.size())
              return parent;
          }
        throw RunError("the meshes of two levels are not nested, so they cannot be compared");
      }

    private:
      static std::vector<Point>
      half_lattice(const Grid &grid)
      {
        std::vector<Point> points;
        for (unsigned int i = 0; i < std::pow(3, grid.dimension); ++i)
          {
            Point point{};
            for (unsigned int d = 0, digits = i; d < grid.dimension; ++d, digits /= 3)
              point[d] = 0.5 * (digits % 3);
            if (!grid.simplices || point[0] + point[1] + point[2] <= 1.)
              points.push_back(point);
          }
        return points;
      }

      bool
      coincide(const Point &a, const Point &b) const
      {
        return std::abs(a[0] - b[0]) + std::abs(a[1] - b[1]) + std::abs(a[2] - b[2]) <= rounding;
      }

      /** A direction along which the points of regular meshes all have different heights. */
      static constexpr Point slant{1., 0.7548776662466927, 0.5698402909980532};

      std::vector<Point> lattice;
      Positions positions;
      double rounding;
      std::vector<std::pair<double, std::size_t>> sorted;
    };

    /** Evaluates a function at fixed reference points in cells of one kind. */
    class Sampler
    {
    public:
      struct Sample
      {
        double value;
        Point gradient;
        double volume;
      };

      Sampler(const Grid &grid,
              const Element &element,
              const std::vector<double> &coefficients,
              const Element::Kind &kind,
              const std::vector<Point> &points)
        : mapping(grid, *make_vertex_element(grid), points)
        , shapes(element.tabulate(kind, element.functions(std::nullopt), points, 1))
        , coefficients(coefficients)
        , dimension(grid.dimension)
      {
      }

      Sample
      at(const std::size_t cell, const std::size_t q) const
      {
        const std::size_t n = shapes.n_functions;
        const Mapping::Derivative derivative = mapping.derivative(cell, q);
        Sample sample{
          local_dot(&coefficients[cell * n], &shapes.values[q * n], n), {}, derivative.volume};
        for (unsigned int a = 0; a < dimension; ++a)
          {
            const double slope = local_dot(&coefficients[cell * n], &shapes.gradients[a][q * n], n);
            for (unsigned int d = 0; d < dimension; ++d)
              sample.gradient[d] += slope * derivative.inverse[a][d];
          }
        return sample;
      }

    private:
      Mapping mapping;
      ShapeTable shapes;
      const std::vector<double> &coefficients;
      unsigned int dimension;
    };

    Element::Kind
    kind_of(const Grid &grid, const Element &element, const std::size_t cell)
    {
      return grid.is_box ? element.kind_of(grid.box_indices[cell]) : Element::Kind{};
    }

    /** The @p points of a child's reference cell, in that of its parent. */
    std::vector<Point>
    in_parent(const Grid &grid,
              const std::vector<Point> &vertices,
              const std::vector<Point> &points)
    {
      Grid child;
      child.dimension = grid.dimension;
      child.simplices = grid.simplices;
      child.cell_vertices = vertices;
      return Positions(child, points).in(0);
    }

    /** A Gauss rule for the integrals, and points of no weight for the maximum. */
    Quadrature
    comparison_points(const Space &space)
    {
      Quadrature rule = space.element->quadrature(space.element->gauss_points() + 1, std::nullopt);
      const std::vector<Point> lattice = display_lattice(space).points;
      rule.points.insert(rule.points.end(), lattice.begin(), lattice.end());
      rule.weights.resize(rule.points.size(), 0.);
      return rule;
    }
  } // namespace

  Snapshot::Snapshot(const Problem &problem, const Space &space, const Vector &solution)
    : grid(gather_cells(space.grid))
    , element(make_element(problem, grid))
    , coefficients(mpi::concatenate(coefficients_by_cell(space, solution)))
  {
  }

  Norms::Errors
  Snapshot::distance(const Space &space, const Vector &solution) const
  {
    // Children of one kind that lie alike in parents of one kind share their shape tables.
    std::map<std::tuple<Element::Kind, Element::Kind, std::vector<Point>>,
             std::vector<std::pair<std::size_t, std::size_t>>>
      groups;
    mpi::together([&] {
      const Parents parents(grid, coefficients.size() / grid.dofs_per_cell, space.radius());
      const Positions vertices(space.grid, make_vertex_element(grid)->nodes());
      for (std::size_t cell = 0; cell < space.grid.n_cells(); ++cell)
        {
          const Parents::Parent parent = parents.of(vertices.in(cell));
          groups[{kind_of(space.grid, *space.element, cell), kind_of(grid, *element, parent.cell),
                  parent.vertices}]
            .emplace_back(cell, parent.cell);
        }
    });

    const std::vector<double> fine_coefficients = coefficients_by_cell(space, solution);
    const Quadrature rule = comparison_points(space);
    double square = 0., gradient_square = 0., largest = 0.;
    for (const auto &[key, pairs] : groups)
      {
        const auto &[kind, parent_kind, vertices] = key;
        const Sampler fine(space.grid, *space.element, fine_coefficients, kind, rule.points);
        const Sampler coarse(grid, *element, coefficients, parent_kind,
                             in_parent(grid, vertices, rule.points));
        for (const auto &[cell, parent] : pairs)
          for (std::size_t q = 0; q < rule.points.size(); ++q)
            {
              const Sampler::Sample a = fine.at(cell, q), b = coarse.at(parent, q);
              const double weight = rule.weights[q] * a.volume;
              square += weight * std::pow(a.value - b.value, 2);
              for (unsigned int d = 0; d < grid.dimension; ++d)
                gradient_square += weight * std::pow(a.gradient[d] - b.gradient[d], 2);
              largest = std::max(largest, std::abs(a.value - b.value));
            }
      }
    return {std::sqrt(mpi::sum(square)), std::sqrt(mpi::sum(gradient_square)), mpi::max(largest)};
  }
} // namespace hereditas
