#include <hereditas/algebra/mpi.h>
#include <hereditas/space/fe_bezier.h>
#include <hereditas/space/grid.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_tools.h>

#include "triangulation.h"

namespace hereditas
{
  namespace
  {
    template <int dim>
    void
    copy_cells(const Mesh<dim> &mesh, Grid &grid)
    {
      unsigned int index = 0;
      for (const auto &cell : mesh.triangulation->active_cell_iterators())
        if (mesh.owns(cell))
          {
            if (grid.is_box)
              {
                Grid::BoxIndex &place = grid.box_indices.emplace_back();
                for (unsigned int d = 0; d < dim; ++d)
                  place[d] = std::lround(cell->vertex(0)[d]);
              }
            else
              {
                grid.materials.push_back(cell->material_id());
                for (const unsigned int v : cell->vertex_indices())
                  std::copy_n(&cell->vertex(v)[0], dim, grid.cell_vertices.emplace_back().begin());
              }
            for (const unsigned int f : cell->face_indices())
              if (cell->at_boundary(f))
                grid.boundary_faces.push_back(
                  {index, f, mesh.face_tags[cell->face(f)->boundary_id()]});
            ++index;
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

    /** A DoFHandler cannot share an unknown among degree + 1 cells, but on a box it is simple. */
    std::vector<int>
    number_splines(const unsigned int degree, Grid &grid)
    {
      grid.dofs_per_cell = std::lround(std::pow(degree + 1, grid.dimension));
      std::vector<int> owned;
      for (const Grid::BoxIndex &cell : grid.box_indices)
        for (unsigned int i = 0; i < grid.dofs_per_cell; ++i)
          {
            int index = 0, stride = 1;
            bool starts_here = true;
            for (unsigned int d = 0, digits = i; d < grid.dimension; ++d, digits /= degree + 1)
              {
                const unsigned int offset = digits % (degree + 1);
                index += stride * (cell[d] + offset);
                stride *= grid.box_knots[d].size() - 1 + degree;
                starts_here = starts_here && (cell[d] == 0 || offset == degree);
              }
            grid.cell_dofs.push_back(index);
            if (starts_here)
              owned.push_back(index);
          }
      return owned;
    }

    /** Turns the global indices in the grid's cell_dofs into local ones. */
    void
    localize(std::vector<int> owned, Grid &grid)
    {
      if (mpi::size() == 1)
        {
          grid.layout = std::make_shared<Layout>(owned.size());
          return;
        }
      std::sort(owned.begin(), owned.end());
      std::vector<int> ghosts;
      for (const int index : grid.cell_dofs)
        if (!std::binary_search(owned.begin(), owned.end(), index))
          ghosts.push_back(index);
      std::sort(ghosts.begin(), ghosts.end());
      ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());

      const std::size_t n_owned = owned.size();
      for (int &index : grid.cell_dofs)
        if (const auto found = std::lower_bound(owned.begin(), owned.end(), index);
            found != owned.end() && *found == index)
          index = found - owned.begin();
        else
          index =
            n_owned + (std::lower_bound(ghosts.begin(), ghosts.end(), index) - ghosts.begin());
      owned.insert(owned.end(), ghosts.begin(), ghosts.end());
      grid.layout = std::make_shared<Layout>(std::move(owned), n_owned);
    }

    template <int dim>
    std::vector<int>
    fill(const Problem &problem, Grid &grid)
    {
      const Mesh<dim> mesh(problem);
      grid.simplices = !mesh.triangulation->all_reference_cells_are_hyper_cube();
      copy_cells(mesh, grid);
      // On a single cell, splines are the Bernstein polynomials, in the order that keeps D_p
      // banded.
      if (problem.element.family == Family::b_spline ||
          problem.element.family == Family::dual_bernstein)
        return number_splines(problem.element.degree, grid);
      return number_continuous(mesh, problem.element, grid);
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
    localize(fill_in_dimension.at(grid.dimension - 1)(problem, grid), grid);
    return grid;
  }
} // namespace hereditas
