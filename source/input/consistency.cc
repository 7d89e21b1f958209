#include "consistency.h"

#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/input/checks.h>
#include <hereditas/input/samples.h>

#include <algorithm>
#include <cmath>

#include "declarations.h"
#include "input_limits.h"

namespace hereditas::input
{
  namespace
  {
    void
    check_scheme(const Problem &problem)
    {
      const TimeSettings &time = problem.time;
      if (problem.equation.order == 1.)
        return;
      if (time.scheme != Scheme::bdf && time.scheme != Scheme::l1)
        throw InputError(problem.origin("Time/Scheme"),
                         name(time.scheme) + " does not apply to a time derivative order below 1; "
                                             "use bdf or l1");
      if (time.start == Start::history)
        throw InputError(problem.origin("Time/Start"),
                         "'history' needs a time derivative order of 1");
    }

    void
    check_step_count(const Problem &problem, const double step, const std::string &entry)
    {
      const double n_steps = problem.time.end_time / step;
      if (std::round(n_steps) > limits::steps)
        throw InputError(problem.origin(entry), "the run would take " + rounded_text(n_steps) +
                                                  " steps; the limit is " +
                                                  rounded_text(limits::steps));
    }

    void
    check_steps(const Problem &problem)
    {
      const TimeSettings &time = problem.time;
      if (time.maximum_step)
        check_step_count(problem, *time.maximum_step, "Time/Maximum step");
      if (time.step)
        {
          check_step_count(problem, *time.step, "Time/Step");
          check_step_count(problem,
                           *time.step / std::exp2(study_extent(problem.study).step_halvings),
                           "Convergence study/Levels");
        }
    }

    void
    require_constant(const Coefficients &coefficients)
    {
      const auto &[diffusion, velocity, reaction] = coefficients;
      for (const Expression &coefficient : {diffusion, velocity[0], reaction})
        if (!coefficient.constant_value())
          throw InputError(coefficient.origin(), "dual-bernstein needs constant coefficients; "
                                                 "bernstein takes any");
    }

    void
    require_dirichlet_ends(const std::vector<BoundaryPart> &boundary)
    {
      const bool both_ends_have_own_parts =
        std::count_if(boundary.begin(), boundary.end(),
                      [](const BoundaryPart &part) { return part.id && !part.where; }) == 2;
      for (const BoundaryPart &part : boundary)
        if (part.type != BoundaryType::dirichlet && (part.id || !both_ends_have_own_parts))
          throw InputError(part.origin, "dual-bernstein needs Dirichlet ends; bernstein takes any");
    }

    void
    check_dual_bernstein(const Problem &problem)
    {
      const auto require = [&](const bool holds, const char *entry, const std::string &need) {
        if (!holds)
          throw InputError(problem.origin(entry), "dual-bernstein needs " + need);
      };
      require(problem.dimension == 1, "Element/Family", "Dimension = 1");
      require(problem.mesh.cells[0] == 1, "Mesh/Cells", "one cell: set Cells = 1");
      require(problem.mesh.refinements == 0, "Mesh/Refinements", "one cell: set Refinements = 0");
      require(study_extent(problem.study).mesh_halvings == 0, "Convergence study/Refine",
              "one cell, so it cannot be refined in space: set Refine = degree or time");
      require(problem.element.stabilization != Stabilization::supg, "Element/Stabilization",
              "its own test functions, so it cannot use supg");
      require(problem.fields.size() <= 1, "Element/Family", "a single field; bernstein takes any");
      require_dirichlet_ends(all_boundary_parts(problem));

      require_constant(problem.equation.coefficients);
      for (const DelayTerm &delay : problem.equation.delays)
        require_constant(delay.coefficients);
      for (const MemoryTerm &memory : problem.equation.memories)
        require_constant(memory.coefficients);
    }

    void
    check_element(const Problem &problem)
    {
      const Family family = problem.element.family;
      if (!problem.mesh.file.empty() && family != Family::lagrange && family != Family::bernstein)
        throw InputError(problem.origin("Element/Family"),
                         name(family) + " needs a box; on a mesh file use lagrange or bernstein");
      if (family == Family::dual_bernstein)
        check_dual_bernstein(problem);

      const unsigned int last = problem.element.degree + study_extent(problem.study).added_degrees;
      if (const unsigned int highest = degree_range(family).highest; last > highest)
        throw InputError(problem.origin("Convergence study/Levels"),
                         "the last level would have degree " + std::to_string(last) + ", but " +
                           name(family) + " ends at " + std::to_string(highest));
    }

    void
    check_lag(const Expression &lag, const double end_time)
    {
      const std::vector<double> times = sample_times({lag}, end_time, 997);
      std::vector<double> lags(times.size());
      lag.evaluate(Arguments().set_array(variables::t, times.data()), times.size(), lags.data());

      const double lowest = -Samples{{Point{}}, {}}.round_off(lag, end_time);
      for (std::size_t i = 0; i < times.size(); ++i)
        if (!std::isfinite(lags[i]) || lags[i] < lowest)
          throw InputError(lag.origin(),
                           (std::isfinite(lags[i]) ?
                              "must not be negative, but is " + rounded_text(lags[i]) :
                              "is not a finite number") +
                             (times.size() > 1 ? " when t = " + rounded_text(times[i]) : ""));
    }

    void
    check_box(const Problem &problem)
    {
      const MeshSettings &mesh = problem.mesh;
      double n_cells = 1.;
      for (unsigned int d = 0; d < problem.dimension; ++d)
        n_cells *= mesh.cells[d];
      check_memory_of_finest_level(problem, n_cells, false);

      for (unsigned int d = 0; d < problem.dimension; ++d)
        if (mesh.cell_width(d) <=
            1e-14 * std::max(std::abs(mesh.lower_corner[d]), std::abs(mesh.upper_corner[d])))
          throw InputError(problem.origin("Mesh/Cells"),
                           "double precision cannot tell these cells apart; move the box towards "
                           "the origin");
    }
  } // namespace

  StudyExtent
  study_extent(const StudySettings &study)
  {
    const auto levels_after_first = [&](const bool applies) {
      return applies ? study.levels - 1 : 0;
    };
    const bool both = study.refine == Refinement::both;
    return {levels_after_first(both || study.refine == Refinement::space),
            levels_after_first(both || study.refine == Refinement::time),
            levels_after_first(study.refine == Refinement::degree)};
  }

  void
  check_consistency(const Problem &problem)
  {
    check_scheme(problem);
    check_steps(problem);
    check_element(problem);
    if (problem.mesh.file.empty())
      check_box(problem);
    for (const DelayTerm &delay : problem.equation.delays)
      check_lag(delay.lag, problem.time.end_time);

    const Samples samples = domain_samples(problem, {problem.equation.coefficients.diffusion});
    check_diffusion(problem, samples.points, samples.materials);
  }
} // namespace hereditas::input
