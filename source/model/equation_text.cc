#include "equation_text.h"

#include "../expression/build.h"

namespace hereditas::model
{
  namespace
  {
    /** @p component with grad(u) for dx(u), if it is a sum of multiples of derivatives in its @p
     * direction. */
    std::optional<std::string>
    with_gradients(AtomTable &table, const Expression &component, const unsigned int direction)
    {
      const auto is_slope = [&](const Variable variable) {
        return variable > AtomTable::manufactured && table[variable].holds_gradient;
      };
      const LinearParts parts = linear_parts(component, is_slope, table.effort);
      if (!parts.free.is_zero() || !parts.rest.is_zero())
        return std::nullopt;
      for (const auto &term : parts.coefficients)
        if (table[term.first].directions != std::vector{direction})
          return std::nullopt;

      const auto renamed = [](const Quantity &quantity) {
        if (!quantity.holds_gradient)
          return quantity.formula;
        const std::string name = "grad" + quantity.formula.text().substr(std::string("dx").size());
        return Expression().with_graph(symbolic::variable_node(quantity.variable(), name));
      };
      return table.replace(component, renamed).text();
    }
  } // namespace

  std::string
  vector_text(AtomTable &table, const Components &vector)
  {
    std::optional<std::string> common = with_gradients(table, vector[0], 0);
    std::string list = "[" + vector[0].text();
    for (unsigned int d = 1; d < table.problem.dimension; ++d)
      {
        list += ", " + vector[d].text();
        if (with_gradients(table, vector[d], d) != common)
          common.reset();
      }
    return common.value_or(list + "]");
  }

  std::string
  scalar_text(AtomTable &table, const Scalar &value)
  {
    if (!value.has_flux())
      return value.plain.text();
    std::string divergence = "div(" + vector_text(table, value.flux) + ")";
    if (value.plain.is_zero())
      return divergence;
    // The printer of formulas knows where the brackets go.
    const Expression first =
      Expression().with_graph(symbolic::variable_node(AtomTable::manufactured, divergence));
    const std::string plain = value.plain.text();
    const symbolic::Operation operation = value.plain.graph()->operation;
    if (operation != symbolic::Operation::add && operation != symbolic::Operation::subtract)
      return sum(first, value.plain).text();
    return divergence + (plain[0] == '-' ? " - " + plain.substr(1) : " + " + plain);
  }
} // namespace hereditas::model
