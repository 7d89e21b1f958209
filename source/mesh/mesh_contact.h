#pragma once

#include "gmsh_mesh.h"

namespace hereditas::gmsh
{
  /** A place where cells meet without sharing a face. */
  struct Contact
  {
    /** From the mildest to the worst. */
    enum class Kind
    {
      /** The two sides are joined elsewhere, so this may be meant as a slit. */
      slit,

      /** Two bodies that no face joins. */
      touch,

      overlap
    };

    Kind kind;
    Point position;
  };

  /**
   * The worst contact in @p mesh, whether or not the nodes of the two sides match. Bodies that meet
   * only at a corner or along an edge in 3D have none, and a slit in a physical group is none.
   */
  std::optional<Contact>
  find_contact(const Mesh &mesh);
} // namespace hereditas::gmsh
