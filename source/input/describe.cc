#include <hereditas/base/format.h>
#include <hereditas/input/describe.h>

#include <algorithm>
#include <cassert>

#include "declarations.h"
#include "text.h"

namespace hereditas
{
  namespace
  {
    using namespace input;
    using Lines = std::vector<std::string>;

    /** The user's text of an entry; empty if the problem was not read from a file. */
    std::string
    text_of(const Problem &problem, const std::string &entry)
    {
      const auto known = problem.texts.find(entry);
      return known == problem.texts.end() ? "" : shortened(known->second, 200);
    }

    /** @p text as the left factor of a product: nothing for 1, in parentheses if it needs them. */
    std::string
    factor(const std::string &text)
    {
      if (text == "1")
        return "";
      const bool is_compound = text.find_first_of(" +-/;?<>=&|") != std::string::npos;
      return is_compound ? "(" + text + ") " : text + " ";
    }

    /** The terms of L applied to @p unknown, each with its sign in front. */
    Lines
    operator_terms(const Problem &problem,
                   const std::string &section,
                   const Coefficients &coefficients,
                   const std::string &unknown)
    {
      const auto &[diffusion, velocity, reaction] = coefficients;
      Lines terms;
      if (!diffusion.is_zero())
        terms.push_back("- div(" + factor(text_of(problem, section + "/Diffusion")) + "grad " +
                        unknown + ")");
      if (!std::all_of(velocity.begin(), velocity.end(), [](const auto &b) { return b.is_zero(); }))
        terms.push_back("+ (" + text_of(problem, section + "/Velocity") + ") . grad " + unknown);
      if (!reaction.is_zero())
        terms.push_back("+ " + factor(text_of(problem, section + "/Reaction")) + unknown);
      return terms;
    }

    Lines
    equation_lines(const Problem &problem)
    {
      const Equation &equation = problem.equation;
      Lines first = operator_terms(problem, "Equation", equation.coefficients, "u");
      first.insert(first.begin(),
                   equation.order == 1. ? "du/dt" : "D_t^" + rounded_text(equation.order) + " u");
      Lines lines{joined(first, " ")}, definitions;
      const auto add_term = [&](const std::string &section, const Coefficients &coefficients,
                                const std::string &unknown, const std::string &definition) {
        if (const Lines terms = operator_terms(problem, section, coefficients, unknown);
            !terms.empty())
          lines.push_back("  " + joined(terms, " "));
        definitions.push_back(unknown + " = " + definition);
      };

      for (const DelayTerm &delay : equation.delays)
        {
          const std::string number = std::to_string(delay.number);
          const std::string section = "Equation/Delay " + number;
          add_term(section, delay.coefficients, "u_delay" + number,
                   "u(t - lag), lag = " + text_of(problem, section + "/Lag"));
        }
      for (const MemoryTerm &memory : equation.memories)
        {
          const std::string number = std::to_string(memory.number);
          const std::string section = "Equation/Memory " + number;
          add_term(section, memory.coefficients, "u_memory" + number,
                   "integral of " + factor(text_of(problem, section + "/Kernel")) +
                     "u(t - age) over the ages 0 to " +
                     (memory.window ? rounded_text(*memory.window) : "t"));
        }

      const std::string right_side = "= " + text_of(problem, "Equation/Source");
      if (lines.size() == 1)
        lines.back() += " " + right_side;
      else
        lines.push_back("  " + right_side);
      lines.insert(lines.end(), definitions.begin(), definitions.end());
      return lines;
    }

    Lines
    constant_lines(const Problem &problem)
    {
      Lines definitions;
      for (const auto &[name, value] : problem.constants)
        definitions.push_back(name + " = " + rounded_text(value));
      return definitions.empty() ? Lines{} : Lines{joined(definitions, ", ")};
    }

    Lines
    data_lines(const Problem &problem)
    {
      // A default carries the origin of the entry that it was taken from.
      const auto written = [&](const Expression &formula) -> std::string {
        for (const char *entry :
             {"Equation/Initial value", "Equation/History", "Equation/Exact solution"})
          if (formula.origin() == problem.origin(entry) && !text_of(problem, entry).empty())
            return text_of(problem, entry);
        return "0";
      };
      const Equation &equation = problem.equation;
      Lines lines{"at t = 0: u = " + written(equation.initial_value)};
      if (!equation.delays.empty() ||
          std::any_of(equation.memories.begin(), equation.memories.end(),
                      [](const MemoryTerm &memory) { return memory.window.has_value(); }))
        lines.push_back("for t < 0: u = " + written(equation.history) +
                        (equation.history.depends_on(variables::t) ? "" : ", constant in time"));
      if (equation.exact_solution)
        lines.push_back("exact solution: u = " + written(*equation.exact_solution));
      return lines;
    }

    std::string
    domain_line(const Problem &problem)
    {
      const MeshSettings &mesh = problem.mesh;
      if (!mesh.file.empty())
        return std::to_string(problem.dimension) + "D mesh " + mesh.file.string() +
               (mesh.refinements > 0 ? ", refinements: " + std::to_string(mesh.refinements) : "");
      Lines sides, cells;
      for (unsigned int d = 0; d < problem.dimension; ++d)
        {
          sides.push_back("(" + rounded_text(mesh.lower_corner[d]) + ", " +
                          rounded_text(mesh.upper_corner[d]) + ")");
          cells.push_back(std::to_string(mesh.refined_cells(d)));
        }
      return joined(sides, " x ") + " in " + joined(cells, " x ") +
             (cells == Lines{"1"} ? " cell" : " cells");
    }

    std::string
    element_line(const Problem &problem)
    {
      const ElementSettings &element = problem.element;
      std::string line = name(element.family) + " of degree " + std::to_string(element.degree);
      if (element.family == Family::c_bezier || element.family == Family::h_bezier)
        line += ", shape parameter " + text_of(problem, "Element/Shape parameter");
      if (element.stabilization != Stabilization::automatic)
        line += ", stabilization " + text_of(problem, "Element/Stabilization");
      return line;
    }

    std::string
    condition_text(const FieldBoundary &condition, const std::string &unknown)
    {
      const BoundaryPart &part = condition.part;
      std::string left_side = part.type == BoundaryType::dirichlet ? unknown : "flux";
      if (part.type == BoundaryType::robin)
        left_side += " + " + factor(shortened(condition.coefficient.text, 200)) + unknown;
      return left_side + " = " + shortened(condition.value.text, 200) + " (" +
             choice_word("Boundary", "Type", static_cast<int>(part.type)) + ")";
    }

    /** "Boundary 1" */
    std::string
    title_of(const BoundaryPart &part)
    {
      return part.id ? "Boundary " + std::to_string(*part.id) : "Boundary";
    }

    /** The subsection of the @p part is inside the @p owner, which is empty or ends in a slash. */
    std::string
    place_text(const Problem &problem, const BoundaryPart &part, const std::string &owner)
    {
      const unsigned int id = part.id.value();
      std::string place = "id " + std::to_string(id);
      if (problem.mesh.file.empty() && id < 2 * problem.dimension)
        place += std::string(" (") + "xyz"[id / 2] + "-+"[id % 2] + ")";
      if (part.where)
        place += " where " + text_of(problem, owner + title_of(part) + "/Where");
      return place;
    }

    Lines
    boundary_lines(const Problem &problem, const FieldSettings &field)
    {
      const std::string owner = field.has_own_boundary ? "Field " + field.name + "/" : "";
      Lines lines;
      for (const FieldBoundary &condition : field.boundary)
        lines.push_back((condition.part.id          ? place_text(problem, condition.part, owner) :
                         field.boundary.size() == 1 ? "everywhere" :
                                                      "elsewhere") +
                        ": " + condition_text(condition, field.name));
      // The part that takes the remaining faces reads best at the end.
      std::rotate(lines.begin(), lines.begin() + 1, lines.end());
      return lines;
    }

    Lines
    boundary_lines(const Problem &problem)
    {
      FieldSettings field;
      field.name = "u";
      field.boundary.clear();
      for (const BoundaryPart &part : problem.boundary)
        field.boundary.push_back({part,
                                  {text_of(problem, title_of(part) + "/Value"), ""},
                                  {text_of(problem, title_of(part) + "/Coefficient"), ""}});
      return boundary_lines(problem, field);
    }

    Lines
    data_lines(const Problem &problem, const FieldSettings &field, const bool start_is_solved)
    {
      const auto written = [&](const char *entry) {
        return text_of(problem, "Field " + field.name + "/" + entry);
      };
      const std::string start = field.initial_value  ? written("Initial value") :
                                field.history        ? written("History") :
                                field.exact_solution ? written("Exact solution") :
                                                       "0";
      Lines lines{"at t = 0: " + field.name +
                  (start_is_solved ? " follows from its equation; the first guess is " : " = ") +
                  start};
      if (field.initial_rate)
        lines.push_back("at t = 0: dt(" + field.name + ") = " + written("Initial rate"));
      if (field.history)
        lines.push_back("for t < 0: " + field.name + " = " + written("History"));
      if (field.exact_solution)
        lines.push_back("exact solution: " + field.name + " = " + written("Exact solution"));
      return lines;
    }

    std::string
    time_line(const TimeSettings &time)
    {
      const std::string absolute = time.absolute_tolerance_is_automatic() ?
                                     "automatic" :
                                     rounded_text(time.absolute_tolerance);
      return "0 to " + rounded_text(time.end_time) + " by " + name(time.scheme) +
             (time.order ? " of order " + std::to_string(*time.order) : "") +
             (time.step ? ", fixed step " + rounded_text(*time.step) :
                          ", adaptive steps, tolerance " + rounded_text(time.relative_tolerance) +
                            " relative and " + absolute + " absolute");
    }

    Lines
    study_lines(const Problem &problem)
    {
      if (problem.study.refine == Refinement::none)
        return {};
      return {std::to_string(problem.study.levels) + " levels, refining " +
              text_of(problem, "Convergence study/Refine")};
    }

    /** The lines in a column to the right of @p heading. */
    std::string
    block(std::string heading, const Lines &lines)
    {
      constexpr std::size_t heading_width = 11;
      std::string text;
      for (const std::string &line : lines)
        {
          heading.resize(heading_width, ' ');
          text.append(heading).append(line).append("\n");
          heading.clear();
        }
      return text;
    }

    std::string
    field_blocks(const Problem &problem,
                 const FieldSettings &field,
                 const UnderstoodField &understood)
    {
      std::string text = "Field " + field.name + "\n" + block("  Equation", {understood.equation}) +
                         block("  Data", data_lines(problem, field, understood.start_is_solved));
      if (understood.flux.empty())
        return text + block("  Boundary", {"none, since the equation has no derivatives in space"});
      return text + block("  Flux", {understood.flux}) +
             block("  Boundary", boundary_lines(problem, field));
    }

    std::string
    method_blocks(const Problem &problem)
    {
      return block("Element", {element_line(problem)}) + block("Time", {time_line(problem.time)}) +
             block("Study", study_lines(problem));
    }
  } // namespace

  std::string
  describe(const Problem &problem)
  {
    std::vector<UnderstoodField> as_written;
    as_written.reserve(problem.fields.size());
    for (const FieldSettings &field : problem.fields)
      as_written.push_back({field.equation.text, "that of the equation"});
    return describe(problem, as_written);
  }

  std::string
  describe(const Problem &problem, const std::vector<UnderstoodField> &fields)
  {
    assert(fields.size() == problem.fields.size() && "each field is understood");
    const std::string constants = block("Constants", constant_lines(problem));
    const std::string domain = block("Domain", {domain_line(problem)});
    if (fields.empty())
      return block("Equation", equation_lines(problem)) + constants +
             block("Data", data_lines(problem)) + domain +
             block("Boundary", boundary_lines(problem)) + method_blocks(problem);

    std::string text;
    for (std::size_t f = 0; f < fields.size(); ++f)
      text += field_blocks(problem, problem.fields[f], fields[f]);
    return text + constants + domain + method_blocks(problem);
  }
} // namespace hereditas
