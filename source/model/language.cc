#include "language.h"

#include "../expression/special_functions.h"
#include "../expression/tokens.h"

namespace hereditas::model
{
  using namespace symbolic;

  namespace
  {
    bool
    is_taken(const Symbols &symbols, const std::string &name)
    {
      return symbols.variables.count(name) > 0 || symbols.constants.count(name) > 0;
    }

    void
    add_position(const Problem &problem, Symbols &symbols)
    {
      const std::map<std::string, Variable> names{{"x", variables::x},
                                                  {"y", variables::y},
                                                  {"z", variables::z},
                                                  {"material", variables::material}};
      for (const auto &[name, variable] : names)
        if (variable <= variables::z && variable >= problem.dimension)
          symbols.refused[name] =
            "the problem has Dimension = " + std::to_string(problem.dimension);
        else if (variable == variables::material && problem.mesh.file.empty())
          symbols.constants.emplace(name, 0.);
        else if (symbols.constants.erase(name) > 0)
          symbols.refused[name] =
            "it is a variable and also one of the Constants; give the constant another name";
        else
          symbols.variables.emplace(name, variable);
    }

    /** The user's names come first. */
    Symbols
    symbols_of(AtomTable &table, const bool is_equation)
    {
      const Problem &problem = table.problem;
      Symbols symbols{{{"t", variables::t}}, problem.constants, {}};
      for (std::size_t f = 0; f < problem.fields.size(); ++f)
        symbols.variables.emplace(problem.fields[f].name, table.atom(f).graph()->variable);
      add_position(problem, symbols);

      if (is_equation && !is_taken(symbols, "manufactured"))
        symbols.variables.emplace("manufactured", AtomTable::manufactured);
      symbols.refused["manufactured"] =
        "it is a term of an equation; on the boundary set Value = exact";
      symbols.refused["exact"] = "it is the whole Value of a boundary part";
      symbols.refused["age"] = "only the kernel, the first argument of memory, has an age";
      symbols.refused["infinity"] =
        "only the window, the third argument of memory, may be infinite";
      for (const char *name : {"integral", "at", "convolve"})
        symbols.refused[name] = "this operator is not supported yet";
      return symbols;
    }

    Dialect::Operator
    memory_operator(const Symbols &symbols)
    {
      Symbols kernel = symbols, window = symbols;
      kernel.variables["age"] = variables::age;
      kernel.refused["s"] = "a kernel is a formula in age, which is t - s; for s write t - age";
      window.constants.emplace("infinity", infinity);
      return {2, 3, {{0, kernel}, {2, window}}};
    }
  } // namespace

  std::vector<Step>
  parse(AtomTable &table, const WrittenFormula &formula, const bool is_equation)
  {
    const Symbols symbols = symbols_of(table, is_equation);
    Dialect dialect;
    dialect.is_equation = is_equation;
    for (const FieldSettings &field : table.problem.fields)
      dialect.fields.push_back(field.name);
    dialect.operators = {
      {"dt", {1, 2, {}}}, {"dot", {2, 2, {}}}, {"memory", memory_operator(symbols)}};
    for (const char *name : {"dx", "dy", "dz", "grad", "div", "laplace"})
      dialect.operators[name] = {};

    try
      {
        return parse_steps(formula.text, symbols, &dialect);
      }
    catch (const SyntaxError &error)
      {
        Place{&formula, error.offset}.fail(error.what());
      }
  }
} // namespace hereditas::model
