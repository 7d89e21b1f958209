#pragma once

#include <hereditas/base/point.h>

#include <array>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "gmsh_scanner.h"
#include "gmsh_shapes.h"

namespace hereditas::gmsh
{
  /** Positive physical tags, in increasing order. */
  using Groups = std::vector<unsigned int>;

  /** The sign of a physical tag only tells the orientation, and 0 means none. */
  void
  add_group(Groups &groups, long long physical_tag);

  struct Element
  {
    const Shape *shape;

    /** Points into Contents::groups. */
    const Groups *groups;

    /** Its place in the file, for messages. */
    std::size_t position;

    /** Indices into Contents::nodes, in Gmsh's order. */
    std::array<unsigned int, 8> nodes;
  };

  /** What a file lists, whatever its version, before any check of geometry or topology. */
  struct Contents
  {
    std::vector<Point> nodes;

    /** By dimension. */
    std::array<std::vector<Element>, 4> elements;

    /** By dimension and entity tag in version 4, by dimension and physical tag in version 2. */
    std::map<std::pair<int, int>, Groups> groups;

    /** By dimension: the partitions that own elements. Empty if the mesh is not partitioned. */
    std::array<std::set<int>, 4> partitions;

    bool has_periodic_links = false;
  };

  /** Memory grows only with what has been read, never with a count that the file claims. */
  Contents
  read_sections(Scanner &scanner);
} // namespace hereditas::gmsh
