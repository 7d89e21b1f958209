#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/space/element.h>
#include <hereditas/study/shape_parameter.h>

#include <cmath>

#include "shape_pilot.h"
#include "shape_profiles.h"

namespace hereditas
{
  namespace
  {
    /** A smaller gain may be an error of the pilot. */
    constexpr double least_gain = 1.1;

    /** The omega of each direction, with the factor by which it beats polynomials. */
    struct Choice
    {
      Point frequencies{};
      double gain = 1.;
    };

    Problem
    with_frequencies(Problem problem, const Point &frequencies)
    {
      std::string text;
      for (unsigned int d = 0; d < problem.dimension; ++d)
        {
          // The logged digits are those in use, so that typing them in repeats the run.
          const double omega = rounded_value(frequencies[d], 7);
          problem.element.shape_parameter.push_back(omega * Expression::variable(variables::h));
          text += (d == 0 ? "" : "; ") + (omega == 0. ? "0" : exact_text(omega) + "*h");
        }
      problem.texts["Element/Shape parameter"] = text;
      return problem;
    }

    /** The frequencies with which single cells approximate the pilot best. This takes no solve. */
    Point
    fit_frequencies(const shape::Pilot &pilot)
    {
      const Problem &trial = pilot.trial;
      const unsigned int degree = trial.element.degree;
      const BezierKind kind = bezier_kind(trial.element.family);
      Point frequencies{};
      for (unsigned int d = 0; d < trial.dimension; ++d)
        {
          const shape::Profiles profiles(pilot.snapshots, d, trial.mesh.refined_cells(d));
          const double parameter = profiles.best_parameter(kind, degree);
          const double misfit = profiles.misfit(BezierBasis(kind, degree, parameter));
          if (profiles.misfit(BezierBasis(kind, degree)) > least_gain * misfit + profiles.noise())
            frequencies[d] = parameter / trial.mesh.cell_width(d);
        }
      return frequencies;
    }

    /** How far a real solve ends up from the pilot; infinitely far if it fails or crawls. */
    shape::Distance
    trial_error(const shape::Pilot &pilot, const Point &frequencies)
    {
      try
        {
          return distance(
            pilot.snapshots,
            take_snapshots(with_frequencies(pilot.trial, frequencies), pilot.snapshots.lattice,
                           1000 + 10 * pilot.snapshots.n_steps, pilot.snapshots.sizes));
        }
      catch (const RunError &)
        {
          return {INFINITY, INFINITY};
        }
    }

    /**
     * The fit knows nothing of the equation, and a Galerkin solution can be much worse than the
     * best approximation. So real solves have the last word.
     */
    Choice
    confirm(const shape::Pilot &pilot, const Point &frequencies)
    {
      if (frequencies == Point{})
        return {};
      const shape::Distance polynomial = trial_error(pilot, {});
      const shape::Distance fitted = trial_error(pilot, frequencies);
      // Errors at the end that have faded to nothing say nothing about the element.
      const TimeSettings &time = pilot.trial.time;
      const double faded = time.absolute_tolerance_is_automatic() ? 1e-4 * polynomial.overall :
                                                                    time.absolute_tolerance;
      if (polynomial.overall > least_gain * fitted.overall &&
          fitted.at_end <= polynomial.at_end + faded)
        return {frequencies, polynomial.overall / fitted.overall};
      return {};
    }
  } // namespace

  Problem
  choose_shape_parameter(Problem problem, Log &log)
  {
    const ElementSettings &element = problem.element;
    if (bezier_kind(element.family) == BezierKind::polynomial || !element.shape_parameter.empty())
      return problem;

    Choice choice;
    std::string reason;
    try
      {
        const shape::Pilot pilot(problem);
        choice = confirm(pilot, fit_frequencies(pilot));
        reason = choice.gain > 1. ?
                   "estimated gain over polynomials: " + rounded_text(choice.gain, 3) + " times" :
                   "the polynomial limit; no other value promises a gain";
      }
    catch (const std::runtime_error &error)
      {
        // If the fault lies in the problem, the run itself will say so.
        reason = std::string("the polynomial limit, since the pilot solve failed: ") + error.what();
      }
    problem = with_frequencies(std::move(problem), choice.frequencies);
    log.info("Shape parameter = " + problem.texts["Element/Shape parameter"] + " (" + reason + ")");
    return problem;
  }
} // namespace hereditas
