#pragma once

#include <hereditas/input/problem.h>

namespace hereditas
{
  /** The equation, domain, element, boundary conditions and scheme as understood, for a terminal.
   */
  std::string
  describe(const Problem &problem);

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
