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

  /** All of a Boundary or Boundary N but its value and coefficient. Needs the problem's mesh. */
  BoundaryPart
  read_boundary_part(Section &section, const ValueParser &parser, const Problem &problem);

  /** For a boundary part that has a coefficient but is not of the Robin type. */
  [[noreturn]] void
  refuse_coefficient(Section &section);

  /** Reads every Field and its conditions. Needs the problem's mesh and time, and adds to its
   * notes. */
  std::vector<FieldSettings>
  read_fields(Section &top_level, const ValueParser &parser, Problem &problem);

  /** Reads Boundary and every Boundary N. Needs the problem's mesh and equation. */
  std::vector<BoundaryPart>
  read_boundary(Section &top_level, const ValueParser &parser, const Problem &problem);

  TimeSettings
  read_time(Section &section, const ValueParser &parser);

  /** Needs the problem's file, mesh and end time, and adds to its notes. */
  OutputSettings
  read_output(Section &section, const ValueParser &parser, Problem &problem);
} // namespace hereditas::input
