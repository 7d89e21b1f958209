#include "shape_pilot.h"

#include <cmath>

#include "shape_profiles.h"

namespace hereditas::shape
{
  namespace
  {
    /** Enough for the steepest H-Bezier functions. */
    constexpr unsigned int most_subdivisions = 64;

    /** The pilot is refined until its error is this share of that of the user's polynomials. */
    constexpr double wanted_accuracy = 1e-4;

    /** The entries of all cell matrices, as a measure of time and memory. */
    double
    cost(const Problem &problem)
    {
      double entries = std::pow(std::max<double>(1., problem.fields.size()), 2);
      for (unsigned int d = 0; d < problem.dimension; ++d)
        entries *= problem.mesh.refined_cells(d) * std::pow(problem.element.degree + 1., 2);
      return entries;
    }

    /** That of the run, but at least about a second's work, and no more than one rank can hold. */
    double
    affordable_cost(const Problem &problem)
    {
      constexpr std::array least = {1e5, 1e6, 2e6}, most = {1e6, 2e7, 1e8};
      return std::clamp(cost(problem), least[problem.dimension - 1], most[problem.dimension - 1]);
    }

    /** The user's time stepping where it suits any mesh, so that its errors largely cancel. */
    TimeSettings
    trial_stepping(TimeSettings time)
    {
      time.relative_tolerance = std::max(time.relative_tolerance, 1e-11);
      if (time.scheme == Scheme::forward_euler)
        {
          time.scheme = Scheme::bdf;
          time.step.reset();
        }
      return time;
    }

    /** Lagrange elements of two to four more degrees, on the finest mesh within the @p budget. */
    Problem
    first_pilot(const Problem &problem, const double budget)
    {
      Problem pilot = problem;
      pilot.element = {};
      pilot.element.degree = problem.element.degree + 4;
      while (cost(pilot) > budget && pilot.element.degree > problem.element.degree + 2)
        --pilot.element.degree;

      pilot.mesh.refinements = 0;
      pilot.mesh.cells = {1, 1, 1};
      const double least_cost = cost(pilot);
      for (unsigned int merged = 1;; ++merged)
        {
          for (unsigned int d = 0; d < problem.dimension; ++d)
            pilot.mesh.cells[d] = (problem.mesh.refined_cells(d) + merged - 1) / merged;
          if (cost(pilot) <= std::max(budget, least_cost))
            return pilot;
        }
    }

    /**
     * For each direction, by what factor the error of the pilot exceeds what is wanted. What the
     * pilot owes to its highest degree counts as its error.
     */
    Point
    excess_errors(const Snapshots &snapshots, const Problem &pilot, const Problem &trial)
    {
      const BezierBasis trial_basis(BezierKind::polynomial, trial.element.degree);
      const BezierBasis lowered_basis(BezierKind::polynomial, pilot.element.degree - 1);
      double wanted = 0.;
      for (unsigned int d = 0; d < trial.dimension; ++d)
        {
          const Profiles profiles(snapshots, d, trial.mesh.cells[d]);
          wanted =
            std::max({wanted, wanted_accuracy * profiles.misfit(trial_basis), profiles.noise()});
        }
      Point excess{};
      for (unsigned int d = 0; d < trial.dimension && wanted > 0.; ++d)
        excess[d] = Profiles(snapshots, d, pilot.mesh.cells[d]).misfit(lowered_basis) / wanted;
      return excess;
    }

    /** Halves cells in the worst direction, again and again. False if there was no need or room. */
    bool
    refine(Problem &pilot, Point excess, const Counts &trial_cells, const double budget)
    {
      const Counts before = pilot.mesh.cells;
      while (2. * cost(pilot) <= budget)
        {
          const std::size_t d = std::max_element(excess.begin(), excess.end()) - excess.begin();
          if (!(excess[d] > 1.))
            break;
          if (pilot.mesh.cells[d] < most_subdivisions * trial_cells[d])
            pilot.mesh.cells[d] *= 2;
          // Layers and kinks converge far more slowly than the degree promises.
          excess[d] /= 8.;
        }
      return pilot.mesh.cells != before;
    }
  } // namespace

  Pilot::Pilot(const Problem &problem)
    : trial(problem)
  {
    trial.equation.exact_solution.reset();
    trial.time = trial_stepping(problem.time);
    const double budget = affordable_cost(problem);
    Problem pilot = first_pilot(trial, budget);
    trial.mesh = pilot.mesh;

    do
      snapshots =
        take_snapshots(pilot, {pilot.dimension, pilot.mesh.cells, pilot.element.degree + 2});
    while (refine(pilot, excess_errors(snapshots, pilot, trial), trial.mesh.cells, budget));
  }
} // namespace hereditas::shape
