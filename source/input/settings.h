#pragma once

#include <hereditas/input/problem.h>

#include "value_parser.h"

/** One function a subsection: each fills its part of a Problem and checks that part on its own. */
namespace hereditas::input
{
  /** Adds to @p notes if a mesh file makes entries for the box void. */
  MeshSettings
  read_mesh(Section &section, const ValueParser &parser, std::vector<std::string> &notes);

  ElementSettings
  read_element(Section &section, const ValueParser &parser);

  Equation
  read_equation(Section &section, const ValueParser &parser);

  /** Reads Boundary and every Boundary N. Needs the problem's mesh and equation. */
  std::vector<BoundaryPart>
  read_boundary(Section &top_level, const ValueParser &parser, const Problem &problem);

  TimeSettings
  read_time(Section &section, const ValueParser &parser);

  /** Needs the problem's file, mesh and end time, and adds to its notes. */
  OutputSettings
  read_output(Section &section, const ValueParser &parser, Problem &problem);
} // namespace hereditas::input
