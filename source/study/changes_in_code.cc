#include "changes_in_code.h"

#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/input/read_problem.h>
#include <hereditas/output/checkpoint.h>

namespace hereditas
{
  namespace
  {
    /** Writes members as text. Equal values have equal texts. */
    struct MemberText
    {
      template <typename... Values>
      static std::string
      list(const Values &...values)
      {
        std::string text;
        ((text += "; " + of(values)), ...);
        return text.substr(2);
      }

      template <typename Value>
      static std::string
      of(const Value &value)
      {
        if constexpr (std::is_enum_v<Value> || std::is_arithmetic_v<Value>)
          return exact_text(static_cast<double>(value));
        else
          {
            std::string text;
            for (const auto &element : value)
              text += (text.empty() ? "" : ", ") + of(element);
            return "{" + text + "}";
          }
      }

      template <typename Value>
      static std::string
      of(const std::optional<Value> &value)
      {
        return value ? of(*value) : "none";
      }

      static std::string
      of(const Expression &formula)
      {
        return formula.text();
      }

      static std::string
      of(const Coefficients &terms)
      {
        return list(terms.diffusion, terms.velocity, terms.reaction);
      }

      static std::string
      of(const DelayTerm &delay)
      {
        return list(delay.lag, delay.coefficients);
      }

      static std::string
      of(const MemoryTerm &memory)
      {
        return list(memory.kernel, memory.window, memory.method, memory.coefficients);
      }

      static std::string
      of(const BoundaryPart &part)
      {
        return list(part.id, part.where, part.type, part.value, part.coefficient);
      }

      static std::string
      of(const std::string &text)
      {
        return text;
      }

      static std::string
      of(const std::pair<const std::string, double> &constant)
      {
        return constant.first + " = " + of(constant.second);
      }

      static std::string
      of(const FieldBoundary &condition)
      {
        const BoundaryPart &part = condition.part;
        return list(part.id, part.where, part.type, condition.value.text,
                    condition.coefficient.text);
      }

      static std::string
      of(const FieldSettings &field)
      {
        return list(field.name, field.equation.text, field.initial_value, field.history,
                    field.exact_solution, field.initial_rate, field.absolute_tolerance,
                    field.boundary, field.has_own_boundary);
      }
    };

    /** All that decides the solution and the rows of the tables. Checkpoints check the mesh file.
     */
    std::map<std::string, std::string>
    members(const Problem &problem)
    {
      const auto list = [](const auto &...values) { return MemberText::list(values...); };
      const MeshSettings &mesh = problem.mesh;
      const ElementSettings &element = problem.element;
      const Equation &equation = problem.equation;
      const TimeSettings &time = problem.time;
      return {
        {"dimension", list(problem.dimension)},
        {"mesh", list(mesh.lower_corner, mesh.upper_corner, mesh.cells, mesh.refinements)},
        {"element", list(element.family, element.degree, element.shape_parameter,
                         element.stabilization, element.quadrature_points)},
        {"equation.order", list(equation.order)},
        {"equation.coefficients", list(equation.coefficients)},
        {"equation.source", list(equation.source)},
        {"equation.initial_value", list(equation.initial_value)},
        {"equation.history", list(equation.history)},
        {"equation.exact_solution", list(equation.exact_solution)},
        {"equation.delays", list(equation.delays)},
        {"equation.memories", list(equation.memories)},
        {"boundary", list(problem.boundary)},
        {"fields", list(problem.fields)},
        // Only the texts of fields look the constants up after the file is read.
        {"constants", problem.fields.empty() ? "" : list(problem.constants)},
        {"time", list(time.end_time, time.scheme, time.step, time.order, time.relative_tolerance,
                      time.absolute_tolerance, time.maximum_step, time.resolved_from, time.start,
                      time.source_rule, time.track_breakpoints)},
        {"solver", list(problem.solver)},
        {"output.times", list(problem.output.times)},
        {"output.probes", list(problem.output.probes)}};
    }

    std::map<std::string, std::string>
    members_as_read(const Problem &problem)
    try
      {
        return members(parse_problem(problem.used_parameters, {}, problem.file));
      }
    catch (const InputError &)
      {
        // The program has replaced the text too, so every member counts as changed.
        return {};
      }
  } // namespace

  Problem
  with_changes_in_code_noted(Problem problem)
  {
    std::map<std::string, std::string> as_read = members_as_read(problem);
    for (const auto &[member, text] : members(problem))
      if (text != as_read[member])
        {
          problem.signature[member + Checkpoint::set_in_code] = text;
          problem.used_parameters +=
            "# This file alone does not repeat the run: its program set " + member + " to ";
          problem.used_parameters += text + "\n";
        }
    return problem;
  }
} // namespace hereditas
