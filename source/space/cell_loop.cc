#include <hereditas/algebra/dense.h>
#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/base/mpi.h>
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

    /** The geometry of a point takes up to 100 bytes. Beyond 200 MB it is mapped on each visit. */
    constexpr std::size_t kept_points = 2000000;
  } // namespace

  CellBatch::CellBatch(const Grid &grid,
                       const ReferencePoints &quadrature,
                       const CellMapper &mapper,
                       const ShapeTable &shapes,
                       const std::vector<unsigned int> &functions)
    : grid(grid)
    , shapes(shapes)
    , n_points(quadrature.points.size())
    , quadrature(quadrature)
    , mapper(mapper)
    , functions(functions)
  {
  }

  void
  CellBatch::reinit(const unsigned int *first_cell,
                    const std::size_t count,
                    const unsigned int order,
                    BatchGeometry *const kept)
  {
    assert(count > 0 && "a batch has cells");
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
    materials.clear();
    geometry = kept != nullptr ? kept : &own_geometry;
    if (kept == nullptr)
      {
        own_geometry.positions[0].clear();
        // The cells of a box are all alike, so the weights of an earlier batch serve.
        if (!grid.is_box || own_geometry.weights.size() < size())
          own_geometry.weights.clear();
      }

    const bool needs_weights = !quadrature.weights.empty() || quadrature.normal != Point{};
    if (geometry->weights.empty() ? needs_weights || order > 0 :
                                    order > 0 && geometry->inverse_jacobians.empty())
      {
        map_weights();
        if (order == 0 && kept != nullptr)
          kept->inverse_jacobians = std::vector<Matrix3>();
      }
    if (order > 1)
      mapper.bends(cells, n_cells, cell_bends);
  }

  void
  CellBatch::map_weights()
  {
    std::vector<double> determinants;
    mapper.jacobians(cells, grid.is_box ? 1 : n_cells, geometry->inverse_jacobians, determinants);
    const bool on_face = quadrature.normal != Point{};
    geometry->weights.resize(size());
    for (std::vector<double> &component : geometry->normals)
      component.resize(on_face ? size() : 0);

    for (std::size_t c = 0, point = 0; c < n_cells; ++c)
      for (std::size_t q = 0; q < n_points; ++q, ++point)
        {
          double &weight = geometry->weights[point];
          weight = quadrature.weights.empty() ?
                     0. :
                     std::abs(determinants[grid.is_box ? 0 : point]) * quadrature.weights[q];
          if (!on_face)
            continue;
          // Nanson's formula gives the normal, with the ratio of the areas as its length.
          Point normal{};
          for (unsigned int a = 0; a < grid.dimension; ++a)
            for (unsigned int d = 0; d < grid.dimension; ++d)
              normal[d] += quadrature.normal[a] * inverse_jacobian(point)[a][d];
          const double length = std::sqrt(dot(normal, normal));
          weight *= length;
          for (unsigned int d = 0; d < 3; ++d)
            geometry->normals[d][point] = normal[d] / length;
        }
  }

  const std::vector<double> &
  CellBatch::coordinates(const unsigned int direction)
  {
    assert(direction < grid.dimension && "the problem has this direction");
    if (geometry->positions[0].empty())
      mapper.positions(cells, n_cells, geometry->positions);
    return geometry->positions[direction];
  }

  Arguments
  CellBatch::locate(const Expression &formula, Arguments arguments)
  {
    if (!formula.depends_on_position())
      return arguments;
    for (unsigned int d = 0; d < grid.dimension; ++d)
      {
        arguments.set_array(variables::x + d, coordinates(d).data());
        if (!geometry->normals[d].empty())
          arguments.set_array(variables::normal + d, geometry->normals[d].data());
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

  CellLoop::CellLoop(const Discretization &discretization, const Rule &rule)
    : grid(discretization.grid())
    , discretization(discretization)
  {
    std::vector<unsigned int> cells(grid.n_cells());
    std::iota(cells.begin(), cells.end(), 0U);
    add_groups(cells, std::nullopt, rule);
  }

  CellLoop::CellLoop(const Discretization &discretization,
                     const Rule &rule,
                     const std::vector<unsigned int> &faces)
    : grid(discretization.grid())
    , discretization(discretization)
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
    const Element &element = *discretization.element();
    std::map<Element::Kind, std::vector<unsigned int>> cells_by_kind;
    for (const unsigned int cell : cells)
      cells_by_kind[element.kind_of(grid, cell)].push_back(cell);
    const auto quadrature = std::make_shared<const ReferencePoints>(rule(face));
    const std::shared_ptr<const CellMapper> mapper = discretization.mapper(*quadrature);
    n_points += cells.size() * quadrature->points.size();
    const std::vector<unsigned int> functions = element.functions(face);
    for (auto &[kind, members] : cells_by_kind)
      {
        groups.push_back({kind, quadrature, mapper, functions, std::move(members), {}, -1, {}});
        table_entries += static_cast<double>(functions.size() * quadrature->points.size());
      }
  }

  void
  CellLoop::run(const unsigned int order, const std::function<void(CellBatch &)> &work) const
  {
    mpi::together([&] {
      std::size_t n_visited = 0;
      for (const Group &group : groups)
        {
          if (group.tabulated_order < static_cast<int>(order))
            group.shapes = discretization.element()->tabulate(group.kind, group.functions,
                                                              group.quadrature->points, order);
          group.tabulated_order = std::max<int>(group.tabulated_order, order);

          CellBatch batch(grid, *group.quadrature, *group.mapper, group.shapes, group.functions);
          const std::size_t stride = std::max<std::size_t>(8, points_per_batch / batch.n_points);
          if (!grid.is_box && n_points <= kept_points)
            group.geometries.resize(group.cells.size() / stride + 1);
          for (std::size_t first = 0; first < group.cells.size(); first += stride)
            {
              batch.reinit(&group.cells[first], std::min(stride, group.cells.size() - first), order,
                           group.geometries.empty() ? nullptr : &group.geometries[first / stride]);
              batch.first_point = n_visited;
              work(batch);
              n_visited += batch.size();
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
