#pragma once

#include <hereditas/input/problem.h>

namespace hereditas
{
  /** The equation, domain, element, boundary conditions and scheme as understood, for a terminal.
   */
  std::string
  describe(const Problem &problem);

  /** What make_model() has made of a field, which the reader cannot tell. */
  struct UnderstoodField
  {
    std::string equation;

    /** Empty if the field takes no boundary conditions. */
    std::string flux;

    /** Whether the value at t = 0 follows from the equation. */
    bool start_is_solved = false;
  };

  /** The same, with one of these @p fields for each of the problem's. */
  std::string
  describe(const Problem &problem, const std::vector<UnderstoodField> &fields);

  /** Doubts about a valid problem, one sentence each. */
  std::vector<std::string>
  warnings(const Problem &problem);

  /** A commented parameter file with every entry. It runs as it is. */
  std::string
  parameter_template();

  /** The text of doc/parameters.md. */
  std::string
  parameter_manual();
} // namespace hereditas
