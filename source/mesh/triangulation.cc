#include <hereditas/base/deal_ii_points.h>
#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>
#include <hereditas/input/checks.h>
#include <hereditas/mesh/gmsh.h>
#include <hereditas/mesh/triangulation.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include "tetrahedra.h"

namespace hereditas
{
  namespace
  {
    /** Even refinement keeps the ranks in balance, once each of them has this many cells. */
    constexpr unsigned int many_cells = 1000;

    /** Beyond this degree, deal.II takes longer to set up the element than the blocks save. */
    constexpr std::array<unsigned int, 3> highest_block_degree = {8, 8, 4};

    /** Returns the refinements that are still to do. */
    template <int dim>
    unsigned int
    create_box(const Problem &problem, const bool allow_blocks, Mesh<dim> &mesh)
    {
      std::vector<unsigned int> cells(dim);
      double n_cells = 1.;
      for (unsigned int d = 0; d < dim; ++d)
        n_cells *= cells[d] = problem.mesh.refined_cells(d);
      const auto halve = [&] {
        if (std::any_of(cells.begin(), cells.end(),
                        [](const unsigned int n) { return n % 2 != 0; }))
          return false;
        for (unsigned int &n : cells)
          n /= 2;
        n_cells /= 1U << dim;
        return true;
      };

      while (allow_blocks &&
             2 * mesh.block_width * problem.element.degree <= highest_block_degree[dim - 1] &&
             n_cells >= (many_cells << dim) * mpi::size() &&
             (mesh.distributed || mpi::size() == 1) && halve())
        mesh.block_width *= 2;
      // Every rank holds the coarse cells of a distributed mesh, so there should be few.
      unsigned int refinements = 0;
      while (mesh.distributed && halve())
        ++refinements;
      dealii::GridGenerator::subdivided_hyper_rectangle(*mesh.triangulation, cells,
                                                        to_deal_ii<dim>(problem.mesh.lower_corner),
                                                        to_deal_ii<dim>(problem.mesh.upper_corner));
      return refinements;
    }

    void
    check_element(const Problem &problem, const MeshDescription &description)
    {
      if (description.simplices && problem.element.family != Family::lagrange)
        throw InputError(problem.origin("Element/Family"),
                         name(problem.element.family) +
                           " cannot be used on triangles or tetrahedra; use lagrange, or let Gmsh "
                           "recombine the mesh");
      if (description.simplices && problem.element.degree > 2)
        throw InputError(problem.origin("Element/Degree"),
                         "triangles and tetrahedra carry degree 1 or 2; lower the degree, or let "
                         "Gmsh recombine the mesh");
      check_memory_of_finest_level(problem, static_cast<double>(description.cells.size()),
                                   description.simplices);
    }

    template <int dim>
    void
    create_from(const MeshDescription &description, Mesh<dim> &mesh)
    {
      std::vector<dealii::Point<dim>> vertices;
      vertices.reserve(description.vertices.size());
      for (const Point &vertex : description.vertices)
        vertices.push_back(to_deal_ii<dim>(vertex));
      std::vector<dealii::CellData<dim>> cells(description.cells.size());
      for (std::size_t c = 0; c < cells.size(); ++c)
        {
          cells[c].vertices = description.cells[c].vertices;
          cells[c].material_id = description.cells[c].material;
        }
      if (dim > 1 && !description.simplices)
        dealii::GridTools::consistently_order_cells(cells);
      mesh.triangulation->create_triangulation(vertices, cells, {});

      mesh.face_tags = {{0}};
      std::map<std::vector<unsigned int>, unsigned int> id_of_face;
      for (const MeshDescription::Face &face : description.tagged_faces)
        {
          const std::size_t id = std::find(mesh.face_tags.begin(), mesh.face_tags.end(), face.ids) -
                                 mesh.face_tags.begin();
          if (id == mesh.face_tags.size())
            mesh.face_tags.push_back(face.ids);
          id_of_face[face.vertices] = id;
        }
      for (const auto &cell : mesh.triangulation->cell_iterators_on_level(0))
        for (const auto &face : cell->face_iterators())
          if (face->at_boundary())
            {
              std::vector<unsigned int> corners;
              for (unsigned int v = 0; v < face->n_vertices(); ++v)
                corners.push_back(face->vertex_index(v));
              std::sort(corners.begin(), corners.end());
              face->set_boundary_id(id_of_face[corners]);
            }
    }

    template <int dim>
    using Forest = dealii::parallel::distributed::Triangulation<dim>;

    template <int dim>
    void
    refine(Mesh<dim> &mesh, const unsigned int refinements)
    {
      for (unsigned int level = 0; level < refinements; ++level)
        {
          const bool was_coarse =
            mesh.triangulation->n_global_active_cells() < many_cells * mpi::size();
          mesh.triangulation->refine_global(1);
          if constexpr (dim > 1)
            if (mesh.distributed && was_coarse)
              dynamic_cast<Forest<dim> &>(*mesh.triangulation).repartition();
        }
    }

    template <int dim>
    void
    partition(dealii::Triangulation<dim> &triangulation)
    {
      const std::size_t n_cells = triangulation.n_active_cells();
      if (dim > 1 && n_cells >= 10 * mpi::size())
        return dealii::GridTools::partition_triangulation(mpi::size(), triangulation);
      for (const auto &cell : triangulation.active_cell_iterators())
        cell->set_subdomain_id(std::size_t{cell->active_cell_index()} * mpi::size() / n_cells);
    }
  } // namespace

  template <int dim>
  Mesh<dim>::Mesh(const Problem &problem, const bool allow_blocks)
  {
    std::optional<MeshDescription> description;
    if (!problem.mesh.file.empty())
      mpi::together([&] {
        description = read_gmsh(problem);
        check_element(problem, *description);
      });

    // p4est knows quadrilaterals and hexahedra only.
    distributed = dim > 1 && mpi::size() > 1 && !(description && description->simplices);
    if constexpr (dim > 1)
      if (distributed)
        triangulation = std::make_unique<Forest<dim>>(MPI_COMM_WORLD, Forest<dim>::none,
                                                      Forest<dim>::no_automatic_repartitioning);
    if (!distributed)
      triangulation = std::make_unique<dealii::Triangulation<dim>>();

    unsigned int refinements = problem.mesh.refinements;
    for (; description && description->simplices && dim == 3 && refinements > 0; --refinements)
      refine_tetrahedra(*description);
    if (!description)
      refinements = create_box(problem, allow_blocks, *this);
    else
      try
        {
          create_from(*description, *this);
        }
      catch (const dealii::ExceptionBase &error)
        {
          throw InputError(problem.origin("Mesh/File"),
                           std::string("deal.II cannot connect the cells of this mesh (") +
                             error.get_exc_name() + "); mesh it again without overlapping cells");
        }
    refine(*this, refinements);
    if (!distributed && mpi::size() > 1)
      partition(*triangulation);
  }

  template <int dim>
  bool
  Mesh<dim>::owns(const typename dealii::Triangulation<dim>::active_cell_iterator &cell) const
  {
    return cell->subdomain_id() == mpi::rank();
  }

  template struct Mesh<1>;
  template struct Mesh<2>;
  template struct Mesh<3>;
} // namespace hereditas
