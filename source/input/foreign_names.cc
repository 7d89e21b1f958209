#include "foreign_names.h"

#include <algorithm>
#include <map>

#include "text.h"

namespace hereditas::input
{
  namespace
  {
    struct Formula
    {
      std::string entry;
      std::string subsection;

      /** Folded, and in the singular. */
      std::vector<std::string> names;
    };

    /** The entry for the function that goes by @p name elsewhere, and its place. */
    std::optional<std::string>
    setting_for(const std::string &name)
    {
      static const std::vector<Formula> table{
        {"Initial value", "Equation", {"initial value", "initial condition", "initial data"}},
        {"Source", "Equation", {"source", "source term", "right hand side", "rhs", "forcing term"}},
        {"Exact solution", "Equation", {"exact solution", "analytical solution"}},
        {"History", "Equation", {"history"}},
        {"Diffusion", "Equation", {"diffusion", "diffusion coefficient"}},
        {"Velocity", "Equation", {"velocity", "advection field"}},
        {"Reaction", "Equation", {"reaction", "reaction coefficient"}},
        {"Value", "Boundary", {"boundary value", "dirichlet boundary condition"}}};
      const std::string word = replaced(replaced(folded(name), "-", " "), "_", " ");
      for (const Formula &formula : table)
        if (std::any_of(formula.names.begin(), formula.names.end(), [&](const std::string &known) {
              return word == known || word == known + "s";
            }))
          return "'set " + formula.entry + " = ...' in subsection " + formula.subsection;
      return std::nullopt;
    }
  } // namespace

  std::optional<std::string>
  advice_on_subsection(const std::string &title)
  {
    const std::string kind = folded(title.substr(0, title.find(' ')));
    if (kind == "variable")
      return "variables are not supported; a Field whose equation has no derivatives in space "
             "follows an ordinary equation at each point";
    if (kind == "table")
      return "tables are not supported; write the data as a formula";
    const std::optional<std::string> setting = setting_for(title);
    if (!setting)
      return std::nullopt;
    return "a function is one entry here: write " + *setting +
           ", with the Function expression as its value. Function constants go to the top-level "
           "entry Constants";
  }

  std::optional<std::string>
  advice_on_entry(const std::string &name)
  {
    if (const std::optional<std::string> setting = setting_for(name))
      return "write " + *setting;
    const std::string word = folded(name);
    if (word == "function expression")
      return "a formula is the value of its own entry, as in 'set Initial value = sin(pi*x)' in "
             "subsection Equation, or 'set Value = t' in subsection Boundary";
    if (word == "function constants")
      return "write 'set Constants = ...' at the top level, outside every subsection";
    if (word == "variable names")
      return "the variables are always x, y, z and t, so leave it out";
    return std::nullopt;
  }

  std::optional<std::string>
  advice_in_field(const std::string &name)
  {
    static const std::map<std::string, std::string> terms{{"time derivative order", "dt(u, 0.5)"},
                                                          {"diffusion", "div(a*grad(u))"},
                                                          {"velocity", "dot(b, grad(u))"},
                                                          {"reaction", "c*u"},
                                                          {"source", "... + sin(x)"},
                                                          {"delay", "u(t - 1)"},
                                                          {"delay n", "u(t - 1)"},
                                                          {"lag", "u(t - 1)"},
                                                          {"memory", "memory(exp(-age), u)"},
                                                          {"memory n", "memory(exp(-age), u)"},
                                                          {"kernel", "memory(exp(-age), u)"}};
    const auto term = terms.find(folded(name));
    if (term == terms.end())
      return std::nullopt;
    return "write the term into its Equation, as in " + term->second;
  }
} // namespace hereditas::input
