#pragma once

#include <hereditas/input/problem.h>

namespace hereditas::input
{
  /** Points at which formulas are tried out. */
  struct Samples
  {
    std::vector<Point> points;

    /** One for each point, or none if all are 0. */
    std::vector<double> materials;

    std::vector<double>
    values(const Expression &formula, double time) const;

    /** How far round-off may take @p formula below zero where it vanishes, as sin(pi*x) does. */
    double
    round_off(const Expression &formula, double end_time) const;
  };

  /**
   * A grid over the box, sides included. The domain of a mesh file is not known yet, so it gets one
   * point if none of the @p formulas varies in space, and otherwise none.
   */
  Samples
  domain_samples(const Problem &problem, const std::vector<Expression> &formulas);

  /** Even times from 0 to @p end_time, or only 0 if none of the @p formulas uses t. */
  std::vector<double>
  sample_times(const std::vector<Expression> &formulas,
               double end_time,
               unsigned int n_intervals = 31);

  /** The parts of the shorthand, or those of all fields without their values. Each comes once. */
  std::vector<BoundaryPart>
  all_boundary_parts(const Problem &problem);

  /** "x = 0.5, y = 1" */
  std::string
  position_text(const Point &point, unsigned int dimension);
} // namespace hereditas::input
