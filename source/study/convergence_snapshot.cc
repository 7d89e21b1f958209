#include "convergence_snapshot.h"

#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>
#include <hereditas/space/display_mesh.h>

#include <cmath>
#include <numeric>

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

    std::vector<Element::Kind>
    kinds_by_cell(const Space &space)
    {
      std::vector<Element::Kind> kinds(space.grid.n_cells());
      for (std::size_t cell = 0; cell < kinds.size(); ++cell)
        kinds[cell] = space.element->kind_of(space.grid, cell);
      return kinds;
    }

    std::vector<double>
    coefficients_by_cell(const Space &space, const OwnedVector &solution)
    {
      std::vector<double> buffer, result;
      const double *local = space.layout().with_ghosts(solution, buffer);
      result.reserve(space.grid.cell_dofs.size());
      for (const int index : space.grid.cell_dofs)
        result.push_back(local[index]);
      return result;
    }

    /** Where the @p reference points lie in each of this rank's cells. */
    std::vector<Point>
    positions_by_cell(const Space &space, std::vector<Point> reference)
    {
      std::vector<unsigned int> cells(space.grid.n_cells());
      std::iota(cells.begin(), cells.end(), 0U);
      std::array<std::vector<double>, 3> coordinates;
      space.discretization->mapper({std::move(reference), {}})
        ->positions(cells.data(), cells.size(), coordinates);
      std::vector<Point> points(coordinates[0].size());
      for (unsigned int d = 0; d < space.grid.dimension; ++d)
        for (std::size_t i = 0; i < points.size(); ++i)
          points[i][d] = coordinates[d][i];
      return points;
    }

    /** The points of the reference cell whose coordinates are 0, 1/2 or 1. */
    std::vector<Point>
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

    /**
     * Finds the cell that a cell of the next level came from. The vertices of a child are among the
     * points of its parent's half_lattice(), so no map is inverted.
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

      Parents(const Space &space, const std::vector<Point> &half_lattices)
        : lattice(half_lattice(space.grid))
        , positions(half_lattices)
        , rounding(1e-13 * space.radius())
      {
        for (std::size_t i = 0; i < positions.size(); ++i)
          sorted.emplace_back(dot(positions[i], slant), i / lattice.size());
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
            const Point *points = &positions[parent.cell * lattice.size()];
            for (const Point &vertex : vertices)
              for (std::size_t i = 0; i < lattice.size(); ++i)
                if (coincide(vertex, points[i]))
                  parent.vertices.push_back(lattice[i]);
            if (parent.vertices.size() == vertices.size())
              return parent;
          }
        throw RunError("the meshes of two levels are not nested, so they cannot be compared");
      }

    private:
      bool
      coincide(const Point &a, const Point &b) const
      {
        return std::abs(a[0] - b[0]) + std::abs(a[1] - b[1]) + std::abs(a[2] - b[2]) <= rounding;
      }

      /** A direction along which the points of regular meshes all have different heights. */
      static constexpr Point slant{1., 0.7548776662466927, 0.5698402909980532};

      std::vector<Point> lattice;
      const std::vector<Point> &positions;
      double rounding;
      std::vector<std::pair<double, std::size_t>> sorted;
    };

    /** The affine map from a child's reference cell into that of its parent. */
    struct Embedding
    {
      Embedding(const Grid &grid, const std::vector<Point> &vertices)
        : origin(vertices[0])
      {
        for (unsigned int a = 0; a < grid.dimension; ++a)
          for (unsigned int d = 0; d < grid.dimension; ++d)
            edges[a][d] = vertices[grid.simplices ? a + 1 : 1U << a][d] - origin[d];
      }

      std::vector<Point>
      operator()(const std::vector<Point> &points) const
      {
        std::vector<Point> images(points.size(), origin);
        for (std::size_t q = 0; q < points.size(); ++q)
          for (unsigned int a = 0; a < 3; ++a)
            for (unsigned int d = 0; d < 3; ++d)
              images[q][d] += points[q][a] * edges[a][d];
        return images;
      }

      Point origin;
      Matrix3 edges{};
    };

    /** The value of a function at point @p q of a table, and its gradient in the reference cell. */
    std::pair<double, Point>
    sample(const ShapeTable &shapes, const double *coefficients, const std::size_t q)
    {
      const std::size_t n = shapes.n_functions;
      Point gradient{};
      for (unsigned int a = 0; a < 3 && !shapes.gradients[a].empty(); ++a)
        gradient[a] = local_dot(coefficients, &shapes.gradients[a][q * n], n);
      return {local_dot(coefficients, &shapes.values[q * n], n), gradient};
    }

    /** A Gauss rule for the integrals, and points of no weight for the maximum. */
    ReferencePoints
    comparison_points(const Space &space)
    {
      ReferencePoints rule =
        space.element->quadrature(space.element->gauss_points() + 1, std::nullopt);
      const std::vector<Point> lattice = display_lattice(space).points;
      rule.points.insert(rule.points.end(), lattice.begin(), lattice.end());
      rule.weights.resize(rule.points.size(), 0.);
      return rule;
    }
  } // namespace

  Snapshot::Snapshot(const Space &space, const OwnedVector &solution)
    : element(space.element)
    , kinds(gather(kinds_by_cell(space)))
    , half_lattices(gather(positions_by_cell(space, half_lattice(space.grid))))
    , coefficients(mpi::concatenate(coefficients_by_cell(space, solution)))
  {
  }

  Norms::Errors
  Snapshot::distance(const Space &space, const OwnedVector &solution) const
  {
    // Children of one kind that lie alike in parents of one kind share their shape tables.
    std::map<std::tuple<Element::Kind, Element::Kind, std::vector<Point>>,
             std::vector<std::pair<unsigned int, std::size_t>>>
      groups;
    mpi::together([&] {
      const Parents parents(space, half_lattices);
      const std::vector<Point> vertices = positions_by_cell(space, space.element->vertices());
      const std::size_t n = space.grid.vertices_per_cell();
      for (unsigned int cell = 0; cell < space.grid.n_cells(); ++cell)
        {
          const Point *first = &vertices[cell * n];
          const Parents::Parent parent = parents.of({first, first + n});
          groups[{space.element->kind_of(space.grid, cell), kinds[parent.cell], parent.vertices}]
            .emplace_back(cell, parent.cell);
        }
    });

    const std::vector<double> fine_coefficients = coefficients_by_cell(space, solution);
    const ReferencePoints rule = comparison_points(space);
    const auto mapper = space.discretization->mapper(rule);
    std::vector<Matrix3> inverses;
    std::vector<double> determinants;
    double square = 0., gradient_square = 0., largest = 0.;
    for (const auto &[key, pairs] : groups)
      {
        const auto &[kind, parent_kind, vertices] = key;
        const Embedding embedding(space.grid, vertices);
        const ShapeTable fine =
          space.element->tabulate(kind, space.element->functions(std::nullopt), rule.points, 1);
        const ShapeTable coarse = element->tabulate(parent_kind, element->functions(std::nullopt),
                                                    embedding(rule.points), 1);
        for (const auto &[cell, parent] : pairs)
          {
            mapper->jacobians(&cell, 1, inverses, determinants);
            for (std::size_t q = 0; q < rule.points.size(); ++q)
              {
                const auto [value, slope] =
                  sample(fine, &fine_coefficients[cell * fine.n_functions], q);
                const auto [old_value, old_slope] =
                  sample(coarse, &coefficients[parent * coarse.n_functions], q);
                Point gradient{};
                for (unsigned int a = 0; a < space.grid.dimension; ++a)
                  for (unsigned int d = 0; d < space.grid.dimension; ++d)
                    gradient[d] +=
                      (slope[a] - dot(embedding.edges[a], old_slope)) * inverses[q][a][d];
                const double weight = rule.weights[q] * std::abs(determinants[q]);
                square += weight * std::pow(value - old_value, 2);
                gradient_square += weight * dot(gradient, gradient);
                largest = std::max(largest, std::abs(value - old_value));
              }
          }
      }
    return {std::sqrt(mpi::sum(square)), std::sqrt(mpi::sum(gradient_square)), mpi::max(largest)};
  }
} // namespace hereditas
