#include <hereditas/algebra/mpi.h>
#include <hereditas/space/fe_bezier.h>
#include <hereditas/space/grid.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_tools.h>

#include "blocks.h"
#include "triangulation.h"

namespace hereditas
{
  namespace
  {
    template <int dim>
    void
    copy_blocks(const Mesh<dim> &mesh, Grid &grid)
    {
      for (const auto &block : mesh.triangulation->active_cell_iterators())
        if (mesh.owns(block))
          {
            Grid::BoxIndex &place = grid.box_indices.emplace_back();
            for (unsigned int d = 0; d < dim; ++d)
              place[d] = std::lround(block->vertex(0)[d]);
          }
    }

    template <int dim>
    void
    copy_cells(const Mesh<dim> &mesh, Grid &grid)
    {
      for (const auto &cell : mesh.triangulation->active_cell_iterators())
        if (mesh.owns(cell))
          {
            const auto index = static_cast<unsigned int>(grid.materials.size());
            grid.materials.push_back(cell->material_id());
            for (const unsigned int v : cell->vertex_indices())
              std::copy_n(&cell->vertex(v)[0], dim, grid.cell_vertices.emplace_back().begin());
            for (const unsigned int f : cell->face_indices())
              if (cell->at_boundary(f))
                grid.boundary_faces.push_back(
                  {index, f, mesh.face_tags[cell->face(f)->boundary_id()]});
          }
    }

    /** The Bezier families all number their unknowns as the Bernstein element does. */
    template <int dim>
    std::unique_ptr<dealii::FiniteElement<dim>>
    make_finite_element(const ElementSettings &settings, const bool simplices)
    {
      if (simplices)
        return std::make_unique<dealii::FE_SimplexP<dim>>(settings.degree);
      if (settings.family == Family::lagrange)
        return std::make_unique<dealii::FE_Q<dim>>(settings.degree);
      return std::make_unique<FE_Bezier<dim>>(BezierKind::polynomial, settings.degree);
    }

    /** Fills the grid's cell_dofs with global indices, and returns those that this rank owns. */
    template <int dim>
    std::vector<int>
    number_continuous(const Mesh<dim> &mesh, const ElementSettings &settings, Grid &grid)
    {
      dealii::DoFHandler<dim> dof_handler(*mesh.triangulation);
      dof_handler.distribute_dofs(*make_finite_element<dim>(settings, grid.simplices));
      grid.dofs_per_cell = dof_handler.get_fe().n_dofs_per_cell();

      std::vector<unsigned int> order(grid.dofs_per_cell);
      std::iota(order.begin(), order.end(), 0U);
      if (!grid.simplices)
        order = dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(settings.degree);

      std::vector<int> owned;
      std::vector<bool> claimed(mesh.distributed ? 0 : dof_handler.n_dofs(), false);
      std::vector<dealii::types::global_dof_index> indices(grid.dofs_per_cell);
      for (const auto &cell : dof_handler.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            cell->get_dof_indices(indices);
            const bool ours = mesh.owns(cell);
            for (const unsigned int i : order)
              {
                if (ours)
                  grid.cell_dofs.push_back(indices[i]);
                // Without p4est, an unknown goes with the first cell that has it.
                if (!mesh.distributed && !claimed[indices[i]])
                  {
                    claimed[indices[i]] = true;
                    if (ours)
                      owned.push_back(indices[i]);
                  }
              }
          }
      if (mesh.distributed)
        for (const auto index : dof_handler.locally_owned_dofs())
          owned.push_back(index);
      return owned;
    }

    /**
     * The unknowns of each cell of a box, numbered row by row through the whole box. The first
     * unknown of a cell lies @p shift after that of its neighbour.
     */
    std::vector<int>
    number_row_by_row(const Grid &grid, const unsigned int degree, const unsigned int shift)
    {
      std::vector<int> indices;
      indices.reserve(grid.box_indices.size() * grid.dofs_per_cell);
      for (const Grid::BoxIndex &cell : grid.box_indices)
        for (unsigned int i = 0; i < grid.dofs_per_cell; ++i)
          {
            int index = 0, stride = 1;
            for (unsigned int d = 0, digits = i; d < grid.dimension; ++d, digits /= degree + 1)
              {
                index += stride * (cell[d] * shift + digits % (degree + 1));
                stride *= (grid.box_knots[d].size() - 2) * shift + degree + 1;
              }
            indices.push_back(index);
          }
      return indices;
    }

    /** A DoFHandler cannot share an unknown among degree + 1 cells, but on a box it is simple. */
    std::vector<int>
    number_splines(const unsigned int degree, Grid &grid)
    {
      grid.cell_dofs = number_row_by_row(grid, degree, 1);
      std::vector<int> owned;
      for (std::size_t k = 0; k < grid.cell_dofs.size(); ++k)
        {
          bool starts_here = true;
          for (unsigned int d = 0, digits = k % grid.dofs_per_cell; d < grid.dimension;
               ++d, digits /= degree + 1)
            starts_here = starts_here && (grid.box_indices[k / grid.dofs_per_cell][d] == 0 ||
                                          digits % (degree + 1) == degree);
          if (starts_here)
            owned.push_back(grid.cell_dofs[k]);
        }
      return owned;
    }

    /**
     * Turns the global indices in the grid's cell_dofs into local ones: first the @p owned ones,
     * then the ghosts, each in the order of their @p places, of which there is one for each of the
     * cell_dofs.
     */
    void
    localize(const std::vector<int> &owned, const std::vector<int> &places, Grid &grid)
    {
      constexpr int unseen_ghost = -2, unseen_owned = -1;
      const auto n_global = static_cast<std::size_t>(mpi::sum(static_cast<double>(owned.size())));
      std::vector<int> local(n_global, unseen_ghost);
      for (const int index : owned)
        local[index] = unseen_owned;
      std::vector<std::tuple<bool, int, int>> touched;
      for (std::size_t k = 0; k < places.size(); ++k)
        if (const int index = grid.cell_dofs[k]; local[index] < 0)
          touched.emplace_back(std::exchange(local[index], 0) == unseen_ghost, places[k], index);
      std::sort(touched.begin(), touched.end());

      std::vector<int> global(touched.size());
      for (std::size_t i = 0; i < touched.size(); ++i)
        local[global[i] = std::get<2>(touched[i])] = static_cast<int>(i);
      for (int &index : grid.cell_dofs)
        index = local[index];
      grid.layout = std::make_shared<Layout>(std::move(global), owned.size());
    }

    template <int dim>
    std::vector<int>
    fill(const Problem &problem, Grid &grid)
    {
      const Mesh<dim> mesh(problem);
      grid.simplices = !mesh.triangulation->all_reference_cells_are_hyper_cube();
      ElementSettings element = problem.element;
      if (!grid.is_box)
        {
          copy_cells(mesh, grid);
          return number_continuous(mesh, element, grid);
        }

      // On a single cell, splines are the Bernstein polynomials, in the order that keeps D_p
      // banded.
      const bool splines =
        element.family == Family::b_spline || element.family == Family::dual_bernstein;
      copy_blocks(mesh, grid);
      element.degree *= mesh.block_width;
      const std::vector<int> owned =
        splines ? std::vector<int>() : number_continuous(mesh, element, grid);
      cut_blocks(mesh.block_width, problem.element.degree, grid);
      return splines ? number_splines(problem.element.degree, grid) : owned;
    }
  } // namespace

  Grid
  make_grid(const Problem &problem)
  {
    Grid grid;
    grid.dimension = problem.dimension;
    grid.is_box = problem.mesh.file.empty();
    for (unsigned int d = 0; grid.is_box && d < grid.dimension; ++d)
      {
        const double lower = problem.mesh.lower_corner[d], upper = problem.mesh.upper_corner[d];
        const unsigned int n = problem.mesh.refined_cells(d);
        for (unsigned int i = 0; i < n; ++i)
          grid.box_knots[d].push_back(lower + (upper - lower) * i / n);
        grid.box_knots[d].push_back(upper);
      }
    const std::array fill_in_dimension = {fill<1>, fill<2>, fill<3>};
    const std::vector<int> owned = fill_in_dimension.at(grid.dimension - 1)(problem, grid);
    // Row by row, the matrices of a box consist of a few stencils.
    const unsigned int degree = problem.element.degree;
    localize(owned,
             grid.is_box && problem.element.family != Family::b_spline ?
               number_row_by_row(grid, degree, degree) :
               grid.cell_dofs,
             grid);
    return grid;
  }
} // namespace hereditas
