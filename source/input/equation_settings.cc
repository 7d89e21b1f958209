#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/input/manufactured.h>

#include <algorithm>

#include "settings.h"
#include "text.h"

namespace hereditas::input
{
  namespace
  {
    /** The integral of order - 1 of an equation of an order in (1, 2] has the order 1. */
    std::string
    advice_on_order(const double order)
    {
      if (order <= 1. || order > 2.)
        return "";
      const std::string kernel = order == 2. ? "1" :
                                               "age^(" + rounded_text(order - 2., 15) + ")/gamma(" +
                                                 rounded_text(order - 1., 15) + ")";
      return "; pose this one with the order 1: move Diffusion, Velocity and Reaction into a "
             "subsection Memory 1 with Kernel = " +
             kernel +
             ", and set Source to du/dt at t = 0, plus the integral of that kernel times your "
             "source at t - age";
    }

    Coefficients
    read_coefficients(Section &section, const ValueParser &parser)
    {
      Coefficients coefficients;
      coefficients.diffusion = parser.formula(section["Diffusion"], Scope::field);

      Entry &entry = section["Velocity"];
      const std::vector<Expression> velocity = parser.formula_per_direction(entry, Scope::field);
      if (split_list(entry.text(), ';').size() < velocity.size() && !velocity.front().is_zero())
        entry.fail("Dimension = " + std::to_string(parser.dimension()) +
                   " needs one formula a direction, with ';' between them");
      std::copy(velocity.begin(), velocity.end(), coefficients.velocity.begin());

      coefficients.reaction = parser.formula(section["Reaction"], Scope::field);
      return coefficients;
    }

    DelayTerm
    read_delay(Section &section, const ValueParser &parser)
    {
      return {section.number(), parser.formula(section["Lag"], Scope::time),
              read_coefficients(section, parser)};
    }

    MemoryTerm
    read_memory(Section &section, const ValueParser &parser)
    {
      return {section.number(), parser.formula(section["Kernel"], Scope::kernel),
              parser.optional_positive_number(section["Window"]),
              choice<MemoryMethod>(section["Method"]), read_coefficients(section, parser)};
    }

    void
    read_initial_data(Section &section, const ValueParser &parser, Equation &equation)
    {
      const auto initial = parser.optional_formula(section["Initial value"], Scope::field);
      const auto history = parser.optional_formula(section["History"], Scope::field);
      const Expression fallback = equation.exact_solution.value_or(
        Expression(0.).with_origin(section["Initial value"].origin()));

      const Expression start = initial.value_or(history.value_or(fallback));
      equation.initial_value = start.substitute(variables::t, 0.).with_origin(start.origin());
      require_finite(equation.initial_value, "its value at t = 0, the initial value,");
      equation.history = history.value_or(initial ? equation.initial_value : fallback);
    }

    /** Whether @p entry is the @p word that asks to derive it from the exact solution. */
    bool
    is_derived(const Entry &entry, const std::string &word, const Equation &equation)
    {
      if (entry.is(word) && !equation.exact_solution)
        entry.fail("'" + word + "' needs Equation/Exact solution");
      return entry.is(word);
    }

    BoundaryPart
    read_condition(Section &section, const ValueParser &parser, const Problem &problem)
    {
      const Equation &equation = problem.equation;
      BoundaryPart part = read_boundary_part(section, parser, problem);
      part.coefficient = parser.formula(section["Coefficient"], Scope::field);
      if (part.type != BoundaryType::robin && !part.coefficient.is_zero())
        refuse_coefficient(section);

      if (Entry &value = section["Value"]; is_derived(value, "exact", equation))
        part.value = exact_boundary_value(equation, parser.dimension(), part.type, part.coefficient)
                       .with_origin(value.origin());
      else
        part.value = parser.formula(value, Scope::field);
      return part;
    }
  } // namespace

  Equation
  read_equation(Section &section, const ValueParser &parser)
  {
    Equation equation;
    Entry &order = section["Time derivative order"];
    equation.order = parser.number(order);
    if (equation.order <= 0. || equation.order > 1.)
      order.fail("only orders in (0, 1] are supported, not " + exact_text(equation.order) +
                 advice_on_order(equation.order));

    equation.coefficients = read_coefficients(section, parser);
    for (Section *delay : section.subsections("Delay N"))
      equation.delays.push_back(read_delay(*delay, parser));
    for (Section *memory : section.subsections("Memory N"))
      equation.memories.push_back(read_memory(*memory, parser));

    equation.exact_solution = parser.optional_formula(section["Exact solution"], Scope::field);
    read_initial_data(section, parser, equation);

    if (Entry &source = section["Source"]; is_derived(source, "manufactured", equation))
      {
        equation.source =
          manufactured_source(equation, parser.dimension()).with_origin(source.origin());
        equation.source_is_manufactured = true;
      }
    else
      equation.source = parser.formula(source, Scope::source);
    return equation;
  }

  BoundaryPart
  read_boundary_part(Section &section, const ValueParser &parser, const Problem &problem)
  {
    BoundaryPart part;
    part.origin = section.origin();
    part.type = choice<BoundaryType>(section["Type"]);
    if (!section.declaration().is_numbered())
      return part;

    part.id = section.number();
    part.where = parser.optional_formula(section["Where"], Scope::position);
    const unsigned int n_sides = 2 * problem.dimension;
    if (problem.mesh.file.empty() && section.number() >= n_sides && !part.where)
      throw InputError(part.origin, "a box in " + std::to_string(problem.dimension) +
                                      "D has the boundary ids 0 to " + std::to_string(n_sides - 1) +
                                      "; a part with another id needs a Where entry");
    return part;
  }

  void
  refuse_coefficient(Section &section)
  {
    section["Coefficient"].fail("only Type = robin has a coefficient, but this part is " +
                                section["Type"].text());
  }

  std::vector<BoundaryPart>
  read_boundary(Section &top_level, const ValueParser &parser, const Problem &problem)
  {
    std::vector<BoundaryPart> parts;
    for (const char *title : {"Boundary", "Boundary N"})
      for (Section *section : top_level.subsections(title))
        parts.push_back(read_condition(*section, parser, problem));
    return parts;
  }
} // namespace hereditas::input
