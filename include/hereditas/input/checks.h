#pragma once

#include <hereditas/input/problem.h>

/*
 * Checks that need the mesh. read_problem() makes them for a box; for a mesh file they have to wait
 * until it is read. Where sample points are asked for, `materials` has one value for each point, or
 * is empty if all are 0.
 */
namespace hereditas
{
  /** Throws InputError if the instantaneous diffusion is negative at a point, at sampled times. */
  void
  check_diffusion(const Problem &problem,
                  const std::vector<Point> &points,
                  const std::vector<double> &materials);

  /** The warning about a dominant delayed diffusion, if warnings() lacked the mesh to give it. */
  std::optional<std::string>
  delayed_diffusion_warning(const Problem &problem,
                            const std::vector<Point> &points,
                            const std::vector<double> &materials);

  /**
   * A warning about the first of the @p formulas that has a pole in time that is not integrable.
   * Their variables from u up to @p n_variables stand for the solution.
   */
  std::optional<std::string>
  pole_warning(const Problem &problem,
               const std::vector<Expression> &formulas,
               Variable n_variables);

  /**
   * Throws InputError if what Mesh/Refinements and the last level of the convergence study make of
   * @p n_coarse_cells and of the degree cannot fit into job_memory().
   */
  void
  check_memory_of_finest_level(const Problem &problem, double n_coarse_cells, bool simplices);

  /** A warning if the solver may not fit beside a mesh that passed that check, of @p n_cells. */
  std::optional<std::string>
  memory_warning(const Problem &problem, double n_cells, bool simplices);
} // namespace hereditas
