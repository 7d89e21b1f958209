#pragma once

#include <hereditas/base/point.h>

#include <filesystem>
#include <string>
#include <vector>

namespace hereditas
{
  struct Problem;

  /**
   * A mesh of one cell type, with vertices in deal.II's order (lexicographic on quadrilaterals and
   * hexahedra) and positively oriented cells. In 1D the cells are sorted from left to right.
   */
  struct MeshDescription
  {
    struct Cell
    {
      std::vector<unsigned int> vertices;

      /** The physical tag (the lowest of several), or 0. */
      unsigned int material = 0;
    };

    /** A face on the boundary. One that is not listed has the id 0. */
    struct Face
    {
      /** In increasing order. */
      std::vector<unsigned int> vertices;

      /** Its physical tags, in increasing order. */
      std::vector<unsigned int> ids;
    };

    /** Triangles or tetrahedra. False in 1D. */
    bool simplices = false;

    /** Only those that cells use. */
    std::vector<Point> vertices;
    std::vector<Cell> cells;
    std::vector<Face> tagged_faces;
  };

  /**
   * Reads Gmsh's formats 2.0 to 2.2, 4.0 and 4.1, text or binary. Throws InputError, which starts
   * with @p origin.
   */
  MeshDescription
  read_gmsh(const std::filesystem::path &file, unsigned int dimension, const std::string &origin);

  /** The mesh file of @p problem. Also refuses a boundary part that lies wholly inside it. */
  MeshDescription
  read_gmsh(const Problem &problem);
} // namespace hereditas
