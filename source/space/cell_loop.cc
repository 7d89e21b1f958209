#include <hereditas/algebra/dense.h>
#include <hereditas/algebra/mpi.h>
#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/space/cell_loop.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hereditas
{
  namespace
  {
    constexpr std::size_t points_per_batch = 1024;

    /** Larger tables, as for the many kinds of cell of a high spline in 3D, are not kept. */
    constexpr double kept_table_entries = 1e7;
  } // namespace

  CellBatch::CellBatch(const Grid &grid,
                       const Quadrature &quadrature,
                       const Mapping &mapping,
                       const ShapeTable &shapes,
                       const std::vector<unsigned int> &functions)
    : grid(grid)
    , shapes(shapes)
    , n_points(quadrature.points.size())
    , quadrature(quadrature)
    , mapping(mapping)
    , functions(functions)
  {
  }

  void
  CellBatch::reinit(const unsigned int *first_cell, const std::size_t count)
  {
    cells = first_cell;
    n_cells = count;
    const std::size_t n = functions.size();
    indices = &grid.cell_dofs[std::size_t{cells[0]} * grid.dofs_per_cell];
    if (n < grid.dofs_per_cell || cells[n_cells - 1] - cells[0] + 1 != n_cells)
      {
        gathered.resize(n_cells * n);
        for (std::size_t c = 0; c < n_cells; ++c)
          for (std::size_t i = 0; i < n; ++i)
            gathered[c * n + i] =
              grid.cell_dofs[std::size_t{cells[c]} * grid.dofs_per_cell + functions[i]];
        indices = gathered.data();
      }
    for (std::vector<double> &coordinate : positions)
      coordinate.clear();
    materials.clear();
    // The cells of a box are all alike.
    if (!grid.is_box || real_weights.size() < size())
      map_weights(grid.is_box ? 1 : size());
  }

  void
  CellBatch::map_weights(const std::size_t n_mapped)
  {
    const bool on_face = quadrature.normal != Point{};
    inverses.resize(n_mapped);
    real_weights.resize(size());
    for (std::vector<double> &component : normals)
      component.resize(on_face ? size() : 0);

    double volume = 0.;
    for (std::size_t c = 0, point = 0; c < n_cells; ++c)
      for (std::size_t q = 0; q < n_points; ++q, ++point)
        {
          if (point < n_mapped)
            {
              const Mapping::Derivative derivative = mapping.derivative(cells[c], q);
              inverses[point] = derivative.inverse;
              volume = derivative.volume;
            }
          real_weights[point] = volume * quadrature.weights[q];
          if (!on_face)
            continue;
          Point normal{};
          for (unsigned int a = 0; a < grid.dimension; ++a)
            for (unsigned int d = 0; d < grid.dimension; ++d)
              normal[d] += quadrature.normal[a] * inverse_jacobian(point)[a][d];
          const double length = std::sqrt(dot(normal, normal));
          real_weights[point] *= length;
          for (unsigned int d = 0; d < 3; ++d)
            normals[d][point] = normal[d] / length;
        }
  }

  Point
  CellBatch::curvature(const std::size_t point, const Matrix3 &metric) const
  {
    return mapping.curvature(cells[point / n_points], point % n_points, metric);
  }

  const std::vector<double> &
  CellBatch::coordinates(const unsigned int direction)
  {
    std::vector<double> &values = positions[direction];
    if (values.empty())
      {
        values.resize(size());
        for (std::size_t c = 0; c < n_cells; ++c)
          mapping.coordinates(cells[c], direction, &values[c * n_points]);
      }
    return values;
  }

  Arguments
  CellBatch::locate(const Expression &formula, Arguments arguments)
  {
    if (!formula.depends_on_position())
      return arguments;
    for (unsigned int d = 0; d < grid.dimension; ++d)
      {
        arguments.set_array(variables::x + d, coordinates(d).data());
        if (!normals[d].empty())
          arguments.set_array(variables::normal + d, normals[d].data());
      }
    if (!grid.is_box && formula.depends_on(variables::material))
      {
        for (std::size_t point = materials.size(); point < size(); ++point)
          materials.push_back(grid.materials[cells[point / n_points]]);
        arguments.set_array(variables::material, materials.data());
      }
    return arguments;
  }

  void
  CellBatch::sample(const Expression &formula,
                    const Arguments &arguments,
                    std::vector<double> &values)
  {
    values.resize(size());
    formula.evaluate(locate(formula, arguments), size(), values.data());
  }

  void
  CellBatch::evaluate(const Expression &formula,
                      const Arguments &arguments,
                      std::vector<double> &values)
  {
    values.resize(size());
    try
      {
        formula.evaluate_finite(locate(formula, arguments), size(), values.data());
      }
    catch (const FormulaError &error)
      {
        if (formula.depends_on_position() || !formula.depends_on_solution())
          throw;
        // The formula cannot tell where the solution has that value.
        const std::size_t point =
          std::find_if_not(values.begin(), values.end(),
                           [](const double value) { return std::isfinite(value); }) -
          values.begin();
        std::string message = error.what();
        for (unsigned int d = 0; d < grid.dimension; ++d)
          message += std::string(", ") + "xyz"[d] + " = " + rounded_text(coordinates(d).at(point));
        throw FormulaError(message);
      }
  }

  void
  CellBatch::interpolate(const std::vector<double> &table,
                         const double *local,
                         std::vector<double> &values)
  {
    coefficients.resize(n_cells * functions.size());
    for (std::size_t i = 0; i < coefficients.size(); ++i)
      coefficients[i] = local[indices[i]];
    values.resize(size());
    dense::multiply(n_cells, n_points, shapes.n_functions, coefficients.data(), dense::Form::plain,
                    table.data(), dense::Form::transposed, values.data());
  }

  void
  CellBatch::distribute(const std::vector<double> &table,
                        const std::vector<double> &values,
                        double *local)
  {
    coefficients.resize(n_cells * functions.size());
    dense::multiply(n_cells, shapes.n_functions, n_points, values.data(), dense::Form::plain,
                    table.data(), dense::Form::plain, coefficients.data());
    for (std::size_t i = 0; i < coefficients.size(); ++i)
      local[indices[i]] += coefficients[i];
  }

  CellLoop::CellLoop(const Grid &grid, const Element &element, const Rule &rule)
    : grid(grid)
    , element(element)
  {
    std::vector<unsigned int> cells(grid.n_cells());
    std::iota(cells.begin(), cells.end(), 0U);
    add_groups(cells, std::nullopt, rule);
  }

  CellLoop::CellLoop(const Grid &grid,
                     const Element &element,
                     const Rule &rule,
                     const std::vector<unsigned int> &faces)
    : grid(grid)
    , element(element)
  {
    std::map<unsigned int, std::vector<unsigned int>> cells_by_face;
    for (const unsigned int f : faces)
      cells_by_face[grid.boundary_faces[f].number].push_back(grid.boundary_faces[f].cell);
    for (const auto &[face, cells] : cells_by_face)
      add_groups(cells, face, rule);
  }

  void
  CellLoop::add_groups(const std::vector<unsigned int> &cells,
                       const std::optional<unsigned int> face,
                       const Rule &rule)
  {
    std::map<Element::Kind, std::vector<unsigned int>> cells_by_kind;
    for (const unsigned int cell : cells)
      cells_by_kind[grid.is_box ? element.kind_of(grid.box_indices[cell]) : Element::Kind{}]
        .push_back(cell);
    const auto quadrature = std::make_shared<const Quadrature>(rule(face));
    const auto mapping =
      std::make_shared<const Mapping>(grid, *make_vertex_element(grid), quadrature->points);
    const std::vector<unsigned int> functions = element.functions(face);
    for (auto &[kind, members] : cells_by_kind)
      {
        groups.push_back({kind, quadrature, mapping, functions, std::move(members), {}});
        table_entries += static_cast<double>(functions.size() * quadrature->points.size());
      }
  }

  void
  CellLoop::run(const unsigned int order, const std::function<void(CellBatch &)> &work) const
  {
    mpi::together([&] {
      for (const Group &group : groups)
        {
          if (group.tabulated_order < static_cast<int>(order))
            group.shapes =
              element.tabulate(group.kind, group.functions, group.quadrature->points, order);
          group.tabulated_order = std::max<int>(group.tabulated_order, order);

          CellBatch batch(grid, *group.quadrature, *group.mapping, group.shapes, group.functions);
          const std::size_t stride = std::max<std::size_t>(8, points_per_batch / batch.n_points);
          for (std::size_t first = 0; first < group.cells.size(); first += stride)
            {
              batch.reinit(&group.cells[first], std::min(stride, group.cells.size() - first));
              work(batch);
            }

          if (table_entries > kept_table_entries)
            {
              group.shapes = {};
              group.tabulated_order = -1;
            }
        }
    });
  }
} // namespace hereditas
