#pragma once

#include <hereditas/input/problem.h>

#include <set>

namespace hereditas::tutorial
{
  /** The ways in which a problem can go beyond u_t = a Laplace u + f on a box, with u = 0 on it. */
  enum class Trait
  {
    delay,
    memory,
    caputo_derivative,
    velocity_or_reaction,
    varying_coefficients,
    boundary_values,
    other_boundary_conditions,
    nonlinear_source,
    switching_data,
    jump_at_the_start,
    mesh_file,
    upwinding,
    midpoint_rule
  };

  std::set<Trait>
  traits_of(const Problem &problem);

  /** Such as "a nonlinear source". */
  std::string
  phrase(Trait trait);
} // namespace hereditas::tutorial
