#include <hereditas/space/space.h>
#include <hereditas/tutorial/traits.h>

#include <cmath>

namespace hereditas::tutorial
{
  namespace
  {
    /** Whether the initial value, the history and the boundary values disagree at sample points. */
    bool
    starts_with_jump(const Problem &problem)
    {
      const Equation &equation = problem.equation;
      const bool reads_history = !equation.delays.empty() || !equation.memories.empty() ||
                                 problem.time.start == Start::history;
      // Any time will do that is unlikely to be a zero of the history.
      const double earlier = -0.371 * problem.time.end_time;
      double size = 0., jump = 0.;
      constexpr unsigned int n = 4;
      for (unsigned int i = 0; i < std::pow(n, problem.dimension); ++i)
        {
          Arguments point;
          bool on_boundary = false;
          for (unsigned int d = 0, digits = i; d < problem.dimension; ++d, digits /= n)
            {
              const double s = digits % n / (n - 1.);
              point.set(variables::x + d,
                        (1. - s) * problem.mesh.lower_corner[d] + s * problem.mesh.upper_corner[d]);
              on_boundary = on_boundary || digits % n == 0 || digits % n == n - 1;
            }
          const auto at = [&](const Expression &formula, const double time) {
            double value = 0.;
            formula.evaluate(point.set(variables::t, time), 1, &value);
            size = std::max(size, std::abs(value));
            return value;
          };
          const double initial = at(equation.initial_value, 0.);
          const Expression &boundary = problem.boundary.front().value;
          if (on_boundary)
            jump += std::abs(initial - at(boundary, 0.));
          if (reads_history)
            jump += std::abs(initial - at(equation.history, 0.));
          if (reads_history && on_boundary && boundary.is_zero())
            jump += std::abs(at(equation.history, earlier));
        }
      // This lets the round-off of sin(pi) pass.
      return !(jump <= 1e-13 * size);
    }
  } // namespace

  std::set<Trait>
  traits_of(const Problem &problem)
  {
    const Equation &equation = problem.equation;
    std::set<Trait> traits;
    const auto note = [&](const Trait trait, const bool present) {
      if (present)
        traits.insert(trait);
    };

    std::vector<Coefficients> operators{equation.coefficients};
    for (const DelayTerm &delay : equation.delays)
      operators.push_back(delay.coefficients);
    for (const MemoryTerm &memory : equation.memories)
      operators.push_back(memory.coefficients);
    std::vector<Expression> data{equation.source, equation.history, equation.initial_value,
                                 problem.boundary.front().value};
    for (const auto &[diffusion, velocity, reaction] : operators)
      {
        note(Trait::varying_coefficients, !diffusion.constant_value());
        data.push_back(diffusion);
        for (const Expression &coefficient : {velocity[0], velocity[1], velocity[2], reaction})
          {
            note(Trait::velocity_or_reaction, !coefficient.is_zero());
            note(Trait::varying_coefficients, !coefficient.constant_value());
            data.push_back(coefficient);
          }
      }
    for (const Expression &formula : data)
      note(Trait::switching_data, !formula.is_smooth());

    note(Trait::delay, !equation.delays.empty());
    note(Trait::memory, !equation.memories.empty());
    note(Trait::caputo_derivative, equation.order < 1.);
    note(Trait::boundary_values, !problem.boundary.front().value.is_zero());
    note(Trait::other_boundary_conditions,
         problem.boundary.size() > 1 || problem.boundary.front().type != BoundaryType::dirichlet);
    note(Trait::nonlinear_source, equation.source.depends_on_solution());
    note(Trait::mesh_file, !problem.mesh.file.empty());
    note(Trait::jump_at_the_start, problem.mesh.file.empty() && starts_with_jump(problem));
    note(Trait::upwinding, traits.count(Trait::velocity_or_reaction) > 0 &&
                             problem.element.stabilization != Stabilization::none &&
                             Space(problem).fields[0].streamline);
    note(Trait::midpoint_rule, problem.time.source_rule == SourceRule::midpoint);
    return traits;
  }

  std::string
  phrase(const Trait trait)
  {
    static const std::map<Trait, std::string> phrases{
      {Trait::delay, "a delay"},
      {Trait::memory, "a memory term"},
      {Trait::caputo_derivative, "a Caputo derivative"},
      {Trait::velocity_or_reaction, "a velocity or a reaction"},
      {Trait::varying_coefficients, "coefficients that vary"},
      {Trait::boundary_values, "boundary values other than 0"},
      {Trait::other_boundary_conditions, "other boundary conditions"},
      {Trait::nonlinear_source, "a source that uses the solution"},
      {Trait::switching_data, "data with jumps or kinks"},
      {Trait::jump_at_the_start, "a jump between history, initial value and boundary values"},
      {Trait::mesh_file, "a mesh file"},
      {Trait::upwinding, "streamline diffusion"},
      {Trait::midpoint_rule, "the midpoint rule"}};
    return phrases.at(trait);
  }
} // namespace hereditas::tutorial
