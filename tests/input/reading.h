#pragma once

#include <hereditas/base/error.h>
#include <hereditas/input/read_problem.h>

#include <gtest/gtest.h>

#include <cmath>

#include "scratch_folder.h"

/** What the tests of the parameter reader share. */
namespace hereditas::reading
{
  using Overrides = std::vector<std::string>;

  /** A problem that uses most kinds of entry. */
  inline constexpr const char *sample = R"(# A delay, a memory window and a cooled side.
set Dimension = 2
set Constants = a = 1.5, tau = min(a, 3)/3
subsection Mesh
  set Lower corner = -1, 0
  set Upper corner = pi
  set Cells = 8, 4
end
subsection Element
  set Family = b-spline
  set Degree = 3
end
subsection Equation
  set Time derivative order = 0.5
  set Diffusion = a*(2 - sin(x))
  set Velocity = 0.5 - y; x^2
  set Source = u*(1 - u_delay1)
  set History = exp(-t)*cos(x)
  subsection Delay 1
    set Lag = tau
  end
  subsection Memory 1
    set Kernel = exp(-age)
    set Window = 2
    set Reaction = -1e-2
  end
end
subsection Boundary 1
  set Type = robin
  set Coefficient = 2
end
subsection Time
  set End time = 2
end
subsection Output
  set Times = 0.5, 1
  set Probes = 0, 1; 0.25, 0.75
end
)";

  /** The defaults, changed by @p overrides. */
  inline Problem
  problem_with(const Overrides &overrides)
  {
    return parse_problem("", overrides);
  }

  /** The message of the InputError that @p action throws. */
  template <typename Action>
  std::string
  message_of(const Action &action)
  {
    try
      {
        action();
      }
    catch (const InputError &error)
      {
        return error.what();
      }
    return "(accepted)";
  }

  inline std::string
  refusal(const std::string &text, const Overrides &overrides = {})
  {
    return message_of([&] { parse_problem(text, overrides, "case.prm"); });
  }

  inline std::string
  refusal_of_file(const std::filesystem::path &file)
  {
    return message_of([&] { read_problem(file); });
  }

  /** Whether @p text holds all @p parts, in this order. */
  inline testing::AssertionResult
  mentions(const std::string &text, const std::vector<std::string> &parts)
  {
    std::size_t position = 0;
    for (const std::string &part : parts)
      if ((position = text.find(part, position)) == std::string::npos)
        return testing::AssertionFailure() << "\"" << part << "\" is missing from: " << text;
    return testing::AssertionSuccess();
  }

  inline double
  value_at(const Expression &formula, const double x, const double time = 0.)
  {
    double value = 0.;
    formula.evaluate(Arguments().set(variables::x, x).set(variables::t, time), 1, &value);
    return value;
  }
} // namespace hereditas::reading
