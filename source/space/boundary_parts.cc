#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>
#include <hereditas/space/boundary_parts.h>

#include <algorithm>
#include <set>

namespace hereditas
{
  namespace
  {
    std::set<int>
    ids_on_all_ranks(const Grid &grid)
    {
      std::set<int> ids;
      for (const Grid::BoundaryFace &face : grid.boundary_faces)
        ids.insert(face.ids.begin(), face.ids.end());
      const std::vector<int> all = mpi::concatenate(std::vector<int>(ids.begin(), ids.end()));
      return {all.begin(), all.end()};
    }

    /** Decides which part takes a face. */
    class Selector
    {
    public:
      Selector(const std::vector<BoundaryPart> &parts, const Discretization &discretization)
        : parts(parts)
        , grid(discretization.grid())
        , mesh_ids(ids_on_all_ranks(grid))
      {
        for (unsigned int f = 0; f < (grid.simplices ? grid.dimension + 1 : 2 * grid.dimension);
             ++f)
          centres.push_back(discretization.mapper(discretization.element()->quadrature(1, f)));
        for (const BoundaryPart &part : parts)
          if (part.id && !part.where && !in_mesh(part))
            throw InputError(part.origin, "the mesh has no boundary with the id " +
                                            std::to_string(*part.id) + "; its ids are " +
                                            list_of_ids() +
                                            ". Use one of these, tag the boundary as a physical "
                                            "group in Gmsh, or select it with Where");
      }

      std::size_t
      part_of(const Grid::BoundaryFace &face) const
      {
        for (std::size_t p = 1; p < parts.size(); ++p)
          if (!in_mesh(parts[p]) && selects(parts[p], face))
            return p;
        std::size_t found = 0;
        for (std::size_t p = 1; p < parts.size(); ++p)
          if (std::count(face.ids.begin(), face.ids.end(), parts[p].id) > 0 &&
              selects(parts[p], face))
            {
              if (found != 0)
                throw InputError(parts[p].origin, "a face of the mesh also has the id " +
                                                    std::to_string(parts[found].id.value_or(0)) +
                                                    ", so it would get two conditions; remove one, "
                                                    "or separate the physical groups");
              found = p;
            }
        return found;
      }

    private:
      bool
      in_mesh(const BoundaryPart &part) const
      {
        return part.id && mesh_ids.count(*part.id) > 0;
      }

      bool
      selects(const BoundaryPart &part, const Grid::BoundaryFace &face) const
      {
        if (!part.where)
          return true;
        Arguments centre;
        std::array<std::vector<double>, 3> position;
        centres[face.number]->positions(&face.cell, 1, position);
        for (unsigned int d = 0; d < grid.dimension; ++d)
          centre.set(variables::x + d, position[d][0]);
        centre.set(variables::material, grid.is_box ? 0. : grid.materials[face.cell]);
        double value = 0.;
        part.where->evaluate_finite(centre, 1, &value);
        return value != 0.;
      }

      std::string
      list_of_ids() const
      {
        std::string list;
        for (const int id : mesh_ids)
          list += (list.empty() ? "" : ", ") + std::to_string(id);
        return list;
      }

      const std::vector<BoundaryPart> &parts;
      const Grid &grid;
      std::set<int> mesh_ids;
      std::vector<std::unique_ptr<const CellMapper>> centres;
    };
  } // namespace

  std::vector<std::vector<unsigned int>>
  assign_boundary_faces(const std::vector<BoundaryPart> &parts,
                        const Discretization &discretization)
  {
    const Grid &grid = discretization.grid();
    const Selector selector(parts, discretization);
    std::vector<std::vector<unsigned int>> faces(parts.size());
    mpi::together([&] {
      for (unsigned int f = 0; f < grid.boundary_faces.size(); ++f)
        faces[selector.part_of(grid.boundary_faces[f])].push_back(f);
    });
    for (std::size_t p = 1; p < faces.size(); ++p)
      if (const BoundaryPart &part = parts[p];
          mpi::sum(static_cast<double>(faces[p].size())) == 0. && part.where)
        throw InputError(part.where->origin(),
                         "selects no face; it is evaluated at the centre of each boundary face");
    return faces;
  }
} // namespace hereditas
