// A libFuzzer target for equations. doc/formulas.md says how to build and run it. The lines of an
// input are the equations of u and v, and then a value on the boundary. Its length picks the
// dimension and the type of the condition.

#include <cstdint>
#include <cstdlib>
#include <sstream>

#include "../model/equations.h"

namespace
{
  using namespace hereditas;

  /** The solver trusts that every variable of a formula is one that it sets. */
  void
  check(const Model &model)
  {
    const auto require_known = [](const Expression &formula, const Variable end) {
      for (Variable variable = end; variable < end + 64; ++variable)
        if (formula.depends_on(variable))
          std::abort();
      if (formula.depends_on(variables::age) || formula.depends_on(variables::h) ||
          formula.depends_on(variables::u))
        std::abort();
    };
    for (const PointAtom &atom : model.point_atoms)
      require_known(atom.integrand, atom.variable);
    for (const FieldModel &field : model.fields)
      {
        require_known(field.load.value, variables::first_past);
        require_known(field.nonlinear.value, model.n_variables);
        require_known(field.nonlinear.flux[0], model.n_variables);
        require_known(field.boundary.at(0).value, model.n_variables);
        for (const LinearTerm &term : field.linear)
          require_known(term.form.reaction + term.form.diffusion, variables::first_past);
      }
    for (const Atom &atom : model.atoms)
      if (atom.field >= model.fields.size() || model.readings.at(atom.reading).order > 1.)
        std::abort();
  }
} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  std::array<std::string, 3> lines{"", "dt(v) = u", "exact"};
  std::istringstream stream(std::string(data, data + size));
  for (std::string &line : lines)
    if (!stream.eof())
      std::getline(stream, line);

  Problem problem = equations::problem_of({lines[0], lines[1]}, 1 + size % 3);
  for (FieldSettings &field : problem.fields)
    {
      field.exact_solution = equations::formula("cos(t)*sin(x)");
      field.boundary = {equations::condition(
        size % 2 == 0 ? BoundaryType::dirichlet : BoundaryType::neumann, lines[2])};
    }
  try
    {
      check(make_model(problem));
    }
  catch (const InputError &)
    {
      // Refusing the text is a correct answer.
    }
  return 0;
}
