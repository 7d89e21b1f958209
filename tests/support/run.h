#pragma once

#include <hereditas/base/format.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/space/norms.h>
#include <hereditas/space/point_values.h>
#include <hereditas/time/stepper.h>

namespace hereditas::test
{
  /** Entries as for --set. A later one replaces an earlier one. */
  using Entries = std::vector<std::string>;

  inline Entries
  operator+(Entries first, const Entries &second)
  {
    for (const std::string &entry : second)
      {
        const std::string name = entry.substr(0, entry.find('='));
        const auto same = [&](const std::string &other) { return other.rfind(name + "=", 0) == 0; };
        first.erase(std::remove_if(first.begin(), first.end(), same), first.end());
        first.push_back(entry);
      }
    return first;
  }

  inline std::string
  entry(const std::string &name, const double value)
  {
    return name + " = " + exact_text(value);
  }

  inline Entries
  tolerances(const double relative)
  {
    return {entry("Time/Relative tolerance", relative),
            entry("Time/Absolute tolerance", 1e-3 * relative)};
  }

  /** With data that is constant in space, this is an ordinary differential equation. */
  inline const Entries scalar = {"Mesh/Cells = 1", "Element/Degree = 1", "Boundary/Type = neumann"};

  inline const Entries manufactured = {"Equation/Source = manufactured", "Boundary/Value = exact"};

  /** A problem that is solved in memory. */
  struct Solved
  {
    explicit Solved(const Entries &entries,
                    const std::function<void(const Solved &)> &after_each_step = {})
      : problem(parse_problem("set Dimension = 1", entries))
      , space(problem)
      , stepper(problem, space)
    {
      while (!stepper.finished())
        {
          n_steps += stepper.advance().complete ? 1 : 0;
          most_stored = std::max(most_stored, stepper.integrator.stored_vectors());
          if (after_each_step)
            after_each_step(*this);
        }
    }

    double
    time() const
    {
      return stepper.integrator.time();
    }

    double
    value(const Point &point = {}) const
    {
      return PointValues(space, {point})(stepper.integrator.solution()).front();
    }

    Norms::Errors
    errors() const
    {
      return Norms(space).errors(stepper.integrator.solution(),
                                 problem.equation.exact_solution.value_or(0.), time());
    }

    Problem problem;
    Space space;
    Stepper stepper;
    std::size_t n_steps = 0;
    std::size_t most_stored = 0;
  };

  /** The order of the L2 error when @p name changes from @p coarse to @p fine, by a factor of two.
   */
  inline double
  observed_order(const Entries &entries,
                 const std::string &name,
                 const double coarse,
                 const double fine)
  {
    return std::log2(Solved(entries + Entries{entry(name, coarse)}).errors().l2 /
                     Solved(entries + Entries{entry(name, fine)}).errors().l2);
  }
} // namespace hereditas::test
