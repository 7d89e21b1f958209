#pragma once

#include <hereditas/mesh/gmsh.h>

#include <optional>

#include "gmsh_sections.h"

namespace hereditas::gmsh
{
  /** A mesh with what else its file tells, for the checks on it. */
  struct Mesh : MeshDescription
  {
    /** A face that only one cell has. */
    struct OuterFace
    {
      unsigned int cell;

      /** An index into Shape::faces. */
      unsigned int number;

      bool is_tagged;
    };

    const Shape *shape = nullptr;
    std::vector<OuterFace> outer_faces;

    /** The cells on the two sides of each other face. */
    std::vector<std::pair<unsigned int, unsigned int>> neighbours;

    std::vector<Face> tagged_inner_faces;

    /** Two physical groups that share a cell, the lower tag first. */
    std::optional<std::pair<unsigned int, unsigned int>> overlapping_groups;

    /** Whether the file holds a single part of a mesh that has several. */
    bool is_one_partition = false;

    bool has_periodic_links = false;
  };

  /** As read_gmsh(). */
  Mesh
  read_mesh(const std::filesystem::path &file, unsigned int dimension, const std::string &origin);

  /** The mean of the @p vertices of @p mesh. */
  inline Point
  centre(const MeshDescription &mesh, const std::vector<unsigned int> &vertices)
  {
    Point result{};
    for (const unsigned int vertex : vertices)
      for (unsigned int d = 0; d < 3; ++d)
        result[d] += mesh.vertices[vertex][d] / static_cast<double>(vertices.size());
    return result;
  }
} // namespace hereditas::gmsh
