#pragma once

#include <hereditas/base/format.h>
#include <hereditas/space/point_values.h>

#include <cmath>

#include "tutorial.h"

/** What steps 1 and 2 share: they solve one equation and measure errors in the same way. */
namespace hereditas::steps
{
  /** Refuses all but a problem on an interval with one constant lag, which it returns. */
  inline double
  require_one_lag(const Tutorial &tutorial, const Scheme scheme)
  {
    const Problem &problem = tutorial.problem;
    const std::vector<DelayTerm> &delays = problem.equation.delays;
    tutorial.require(problem.dimension == 1, "Dimension", "the dimension 1");
    tutorial.require(problem.mesh.file.empty(), "Mesh/File", "equal cells, not a mesh file");
    tutorial.require(problem.time.scheme == scheme, "Time/Scheme", name(scheme));
    tutorial.require(problem.time.step.has_value(), "Time/Step", "a fixed step");
    tutorial.require(delays.size() == 1, "Equation/Source", "an equation with exactly one Delay");
    const double lag = delays[0].lag.constant_value().value_or(0.);
    tutorial.require(lag > 0., "Equation/Delay " + std::to_string(delays[0].number) + "/Lag",
                     "a positive constant");
    return lag;
  }

  /** The tutorial's problem with other @p cells and another @p step. */
  inline Problem
  discretized(const Tutorial &tutorial, const double cells, const double step)
  {
    return tutorial.problem_with({"Mesh/Cells = " + exact_text(cells), "Mesh/Refinements = 0",
                                  "Time/Step = " + exact_text(step)});
  }

  /** The papers' norms, which see a spline only at its knots x_j. */
  class KnotNorms
  {
  public:
    struct Result
    {
      /** sqrt(h sum e_j^2) */
      double l2;

      /** max |e_j| */
      double maximum;
    };

    KnotNorms(const Problem &problem, const Space &space)
      : knots(space.grid.box_knots[0])
      , width(problem.mesh.cell_width(0))
      , values(space, as_points(knots))
    {
    }

    /** The norms of the difference between a @p spline and a @p formula at a @p time. */
    Result
    operator()(const Vector &spline, const Expression &formula = 0., const double time = 0.) const
    {
      std::vector<double> exact(knots.size());
      formula.evaluate_finite(
        Arguments().set_array(variables::x, knots.data()).set(variables::t, time), knots.size(),
        exact.data());
      const std::vector<double> computed = values(spline);
      double sum = 0., maximum = 0.;
      for (std::size_t j = 0; j < knots.size(); ++j)
        {
          const double error = std::abs(computed[j] - exact[j]);
          sum += error * error;
          maximum = std::max(maximum, error);
        }
      return {std::sqrt(width * sum), maximum};
    }

  private:
    static std::vector<Point>
    as_points(const std::vector<double> &coordinates)
    {
      std::vector<Point> points(coordinates.size());
      for (std::size_t j = 0; j < points.size(); ++j)
        points[j] = {coordinates[j], 0., 0.};
      return points;
    }

    const std::vector<double> knots;
    const double width;
    const PointValues values;
  };
} // namespace hereditas::steps
