#include <hereditas/base/mpi.h>
#include <hereditas/mesh/triangulation.h>
#include <hereditas/space/fe_bspline.h>
#include <hereditas/space/live_discretization.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_cartesian.h>
#include <deal.II/grid/grid_tools_cache.h>

#include "blocks.h"
#include "cell_mappers.h"
#include "element_tables.h"
#include "local_numbering.h"

namespace hereditas
{
  namespace
  {
    /** How far outside a cell a point may lie, in its reference coordinates: mesh files round. */
    constexpr double location_slack = 1e-7;

    /** A constraint takes about 100 bytes and a microsecond, for a piece that is never solved for.
     */
    constexpr double most_spline_pieces = 1e5;

    /** The place in the box of the first of the grid's cells in a @p block. */
    template <typename Cell>
    Grid::BoxIndex
    place_in_box(const Cell &block, const Grid &grid)
    {
      Grid::BoxIndex place{};
      for (unsigned int d = 0; d < grid.dimension; ++d)
        {
          const std::vector<double> &knots = grid.box_knots[d];
          place[d] = std::lround((block->vertex(0)[d] - knots.front()) /
                                 (knots.back() - knots.front()) * (knots.size() - 1));
        }
      return place;
    }

    /** Infinite where the inverse map fails. */
    template <int dim>
    dealii::Point<dim>
    in_unit_cell(const dealii::Mapping<dim> &mapping,
                 const typename dealii::Triangulation<dim>::cell_iterator &cell,
                 const dealii::Point<dim> &point)
    {
      dealii::Point<dim> reference;
      if (cell->reference_cell().is_hyper_cube())
        {
          mapping.transform_points_real_to_unit_cell(cell, {&point, 1}, {&reference, 1});
          return reference;
        }
      // Far from the origin, MappingFE's iteration never reaches its tolerance. A simplex is
      // affine.
      dealii::Tensor<2, dim> edges;
      for (unsigned int a = 0; a < dim; ++a)
        edges[a] = cell->vertex(a + 1) - cell->vertex(0);
      return dealii::Point<dim>((point - cell->vertex(0)) * invert(edges));
    }
  } // namespace

  template <int dim>
  LiveDiscretization<dim>::LiveDiscretization(const Problem &problem, const ShortCuts short_cuts)
    : mesh(std::make_unique<Mesh<dim>>(problem, short_cuts == ShortCuts::allowed))
    , dof_handler(*mesh->triangulation)
  {
    const dealii::Triangulation<dim> &triangulation = *mesh->triangulation;
    cached.dimension = dim;
    cached.is_box = problem.mesh.file.empty();
    cached.simplices = !triangulation.all_reference_cells_are_hyper_cube();
    for (const auto &cell : triangulation.active_cell_iterators())
      if (mesh->owns(cell))
        cells.push_back(cell);

    ChosenElement<dim> chosen(problem, cached.simplices);
    fe = chosen.fe;
    tables = make_element_tables(std::move(chosen));
    if (cached.is_box)
      mapping = std::make_unique<dealii::MappingCartesian<dim>>();
    else
      mapping = fe->reference_cell().template get_default_mapping<dim, dim>(1);
    search_cache = std::make_unique<dealii::GridTools::Cache<dim>>(triangulation, *mapping);

    if (cached.is_box)
      copy_box(problem.mesh);
    else
      copy_cells();
    const bool splines = problem.element.family == Family::b_spline;
    const std::vector<int> owned = splines ? number_splines(short_cuts) : number_continuous();
    constraints.close();

    // Row by row, the matrices of a box consist of a few stencils.
    localize(owned,
             cached.is_box && !splines ? number_row_by_row(cached, fe->degree, fe->degree) :
                                         cached.cell_dofs,
             cached);
  }

  template <int dim>
  LiveDiscretization<dim>::~LiveDiscretization() = default;

  template <int dim>
  const dealii::Triangulation<dim> &
  LiveDiscretization<dim>::get_triangulation() const
  {
    return *mesh->triangulation;
  }

  template <int dim>
  void
  LiveDiscretization<dim>::copy_box(const MeshSettings &box)
  {
    for (unsigned int d = 0; d < dim; ++d)
      {
        const double lower = box.lower_corner[d], upper = box.upper_corner[d];
        const unsigned int n = box.refined_cells(d);
        for (unsigned int i = 0; i < n; ++i)
          cached.box_knots[d].push_back(lower + (upper - lower) * i / n);
        cached.box_knots[d].push_back(upper);
      }
    for (const Cell &block : cells)
      cached.box_indices.push_back(place_in_box(block, cached));
    const BoxMapper::Jacobian jacobian = BoxMapper::common_jacobian(*mapping, box);
    box_inverse_jacobian = jacobian.inverse;
    box_determinant = jacobian.determinant;
  }

  template <int dim>
  void
  LiveDiscretization<dim>::copy_cells()
  {
    for (unsigned int c = 0; c < cells.size(); ++c)
      {
        cached.materials.push_back(cells[c]->material_id());
        for (const unsigned int f : cells[c]->face_indices())
          if (cells[c]->at_boundary(f))
            cached.boundary_faces.push_back(
              {c, f, mesh->face_tags[cells[c]->face(f)->boundary_id()]});
      }
  }

  template <int dim>
  std::vector<int>
  LiveDiscretization<dim>::number_continuous()
  {
    if (mesh->block_width == 1)
      dof_handler.distribute_dofs(*fe);
    else
      dof_handler.distribute_dofs(dealii::FE_Q<dim>(mesh->block_width * fe->degree));
    const std::vector<unsigned int> order = grid_order(dof_handler.get_fe());
    cached.dofs_per_cell = order.size();

    std::vector<int> owned;
    std::vector<bool> claimed(mesh->distributed ? 0 : dof_handler.n_dofs(), false);
    std::vector<dealii::types::global_dof_index> indices(order.size());
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned())
        {
          cell->get_dof_indices(indices);
          const bool ours = mesh->owns(cell);
          for (const unsigned int i : order)
            {
              if (ours)
                cached.cell_dofs.push_back(indices[i]);
              // Without p4est, an unknown goes with the first cell that has it.
              if (!mesh->distributed && !claimed[indices[i]])
                {
                  claimed[indices[i]] = true;
                  if (ours)
                    owned.push_back(indices[i]);
                }
            }
        }
    if (mesh->distributed)
      for (const auto index : dof_handler.locally_owned_dofs())
        owned.push_back(index);
    if (cached.is_box)
      cut_blocks(mesh->block_width, fe->degree, cached);
    return owned;
  }

  template <int dim>
  std::vector<int>
  LiveDiscretization<dim>::number_splines(const ShortCuts short_cuts)
  {
    // With p4est no rank knows all pieces of a spline, so there the short cut is the only way.
    const double n_pieces = static_cast<double>(cells.size()) * std::pow(fe->degree, dim);
    if (mesh->distributed || mesh->block_width > 1 ||
        (short_cuts == ShortCuts::allowed && mpi::max(n_pieces) > most_spline_pieces))
      {
        cut_blocks(mesh->block_width, fe->degree, cached);
        cached.cell_dofs = number_row_by_row(cached, fe->degree, 1);
        return owned_splines(cached, fe->degree);
      }

    dynamic_cast<const FE_BSpline<dim> &>(*fe).distribute_dofs(dof_handler, constraints);
    cached.dofs_per_cell = fe->n_dofs_per_cell();
    std::vector<dealii::types::global_dof_index> indices(cached.dofs_per_cell);
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (mesh->owns(cell))
        {
          cell->get_dof_indices(indices);
          for (dealii::types::global_dof_index &index : indices)
            if (constraints.is_constrained(index))
              index = constraints.get_constraint_entries(index)->front().first;
          // The free unknowns count the splines row by row, which is the order of the tables.
          std::sort(indices.begin(), indices.end());
          cached.cell_dofs.insert(cached.cell_dofs.end(), indices.begin(), indices.end());
        }
    cut_blocks(1, fe->degree, cached);
    return owned_splines(cached, fe->degree);
  }

  template <int dim>
  std::unique_ptr<const CellMapper>
  LiveDiscretization<dim>::mapper(const ReferencePoints &points) const
  {
    if (cached.is_box)
      return std::make_unique<BoxMapper>(
        cached, BoxMapper::Jacobian{box_inverse_jacobian, box_determinant}, points.points);
    return std::make_unique<GeneralMapper<dim>>(*mapping, fe->reference_cell(), cells,
                                                points.points);
  }

  template <int dim>
  std::optional<Discretization::Location>
  LiveDiscretization<dim>::locate(const Point &point) const
  {
    const dealii::Point<dim> wanted = to_deal_ii<dim>(point);
    const auto &tree = search_cache->get_locally_owned_cell_bounding_boxes_rtree();
    if (tree.empty())
      return std::nullopt;
    dealii::BoundingBox<dim> whole, surroundings(std::make_pair(wanted, wanted));
    boost::geometry::convert(tree.bounds(), whole);
    const auto &[lower, upper] = whole.get_boundary_points();
    surroundings.extend(location_slack * lower.distance(upper));

    std::optional<Location> first;
    for (auto found = tree.qbegin(boost::geometry::index::intersects(surroundings));
         found != tree.qend(); ++found)
      if (mesh->owns(found->second))
        {
          const dealii::Point<dim> reference = in_unit_cell<dim>(*mapping, found->second, wanted);
          if (!std::isfinite(reference.norm()) ||
              !fe->reference_cell().contains_point(reference, location_slack / mesh->block_width))
            continue;
          const Location location = in_grid(found->second, from_deal_ii(reference));
          if (!first || location.cell < first->cell)
            first = location;
        }
    return first;
  }

  template <int dim>
  Discretization::Location
  LiveDiscretization<dim>::in_grid(const Cell &cell, Point reference) const
  {
    for (double &coordinate : reference)
      coordinate = std::clamp(coordinate, 0., 1.);
    if (!cached.is_box)
      return {static_cast<unsigned int>(std::lower_bound(cells.begin(), cells.end(), cell) -
                                        cells.begin()),
              reference};

    Grid::BoxIndex place = place_in_box(cell, cached);
    for (unsigned int d = 0; d < dim; ++d)
      {
        const double in_cells = reference[d] * mesh->block_width;
        const unsigned int offset =
          std::min(static_cast<unsigned int>(in_cells), mesh->block_width - 1);
        place[d] += offset;
        reference[d] = in_cells - offset;
      }
    const std::vector<Grid::BoxIndex> &places = cached.box_indices;
    return {static_cast<unsigned int>(
              std::lower_bound(places.begin(), places.end(), place, comes_first_row_by_row) -
              places.begin()),
            reference};
  }

  template <int dim>
  std::array<Point, 2>
  LiveDiscretization<dim>::bounding_box() const
  {
    if (!cached.is_box)
      {
        // Every rank has the coarse mesh, and refinement adds no vertex outside it.
        dealii::BoundingBox<dim> box = get_triangulation().begin()->bounding_box();
        for (const Cell &cell : get_triangulation().cell_iterators_on_level(0))
          box.merge_with(cell->bounding_box());
        return {from_deal_ii(box.get_boundary_points().first),
                from_deal_ii(box.get_boundary_points().second)};
      }
    std::array<Point, 2> corners{};
    for (unsigned int d = 0; d < dim; ++d)
      {
        corners[0][d] = cached.box_knots[d].front();
        corners[1][d] = cached.box_knots[d].back();
      }
    return corners;
  }

  template class LiveDiscretization<1>;
  template class LiveDiscretization<2>;
  template class LiveDiscretization<3>;

  std::unique_ptr<const Discretization>
  Discretization::create(const Problem &problem, const ShortCuts short_cuts)
  {
    assert(problem.dimension >= 1 && problem.dimension <= 3 && "the dimension is 1, 2 or 3");
    if (problem.dimension == 1)
      return std::make_unique<LiveDiscretization<1>>(problem, short_cuts);
    if (problem.dimension == 2)
      return std::make_unique<LiveDiscretization<2>>(problem, short_cuts);
    return std::make_unique<LiveDiscretization<3>>(problem, short_cuts);
  }
} // namespace hereditas
