#include "atom_table.h"

#include <hereditas/base/format.h>

#include <algorithm>
#include <set>

#include "../expression/build.h"
#include "../expression/derivative.h"

namespace hereditas::model
{
  using namespace symbolic;

  namespace
  {
    constexpr Variable first_quantity = AtomTable::manufactured + 1;

    /** Sixteen fields in 3D, with their gradients and a dozen readings each, take 832. */
    constexpr std::size_t max_quantities = 1000;

    /** Each level keeps a past of its own at every quadrature point. */
    constexpr unsigned int max_depth = 4;

    /** Names are for messages, and would otherwise multiply in length as they nest. */
    constexpr std::size_t longest_name = 200;

    bool
    is_steady(const NodePtr &node)
    {
      return !node->depends_on(variables::t) && !node->depends_on_solution();
    }

    /** Moves the outer factors of @p node that do not change in time into the result. */
    NodePtr
    take_steady_factor(NodePtr &node)
    {
      NodePtr factor = number(1.);
      while (true)
        {
          const Operation operation = node->operation;
          const std::vector<NodePtr> operands = node->operands;
          const bool is_product = operation == Operation::multiply;
          if (operation == Operation::negate)
            factor = -factor;
          else if (is_product && is_steady(operands[0]))
            factor = factor * operands[0];
          else if ((is_product || operation == Operation::divide) && is_steady(operands[1]))
            factor = make(operation, {factor, operands[1]});
          else
            return factor;
          node = operands[is_product && is_steady(operands[0]) ? 1 : 0];
        }
    }
  } // namespace

  Variable
  Quantity::variable() const
  {
    return formula.graph()->variable;
  }

  AtomTable::AtomTable(const Problem &problem, std::vector<bool> second_order)
    : problem(problem)
    , domain(problem)
    , second_order(std::move(second_order))
  {
    for (std::size_t field = 0; field < problem.fields.size(); ++field)
      {
        place = {&problem.fields[field].equation, 0};
        atom(field);
      }
  }

  std::string
  AtomTable::field_name(const std::size_t field) const
  {
    return is_hidden(field) ? "dt(" + settings(field).name + ")" : settings(field).name;
  }

  Expression
  AtomTable::atom(const std::size_t field,
                  const Reading &reading,
                  std::vector<unsigned int> directions)
  {
    Quantity quantity;
    quantity.reading = reading;
    quantity.field = field;
    quantity.order = order_of(reading) + (is_hidden(field) ? 1. : 0.);
    quantity.holds_gradient = !directions.empty();
    std::sort(directions.begin(), directions.end());
    quantity.directions = std::move(directions);
    if (!is_hidden(field) && second_order[field] && differentiates(reading) && reading.order == 1.)
      return with_rate_as_field(quantity);
    return find_or_add(std::move(quantity));
  }

  Expression
  AtomTable::own_rate(const std::size_t field)
  {
    Quantity quantity;
    quantity.reading = rate_reading(1.);
    quantity.field = field;
    quantity.order = 1.;
    return find_or_add(std::move(quantity));
  }

  Expression
  AtomTable::with_rate_as_field(const Quantity &atom)
  {
    Reading reading = atom.reading.of_rate ? atom.reading : Reading{};
    reading.of_rate = false;
    return this->atom(rate_field(atom.field), reading, atom.directions);
  }

  Expression
  AtomTable::point_atom(const Reading &reading, const Expression &integrand)
  {
    if (integrand.is_zero() ||
        (reading.kind == Reading::Kind::rate && is_steady(integrand.graph())))
      return 0.;
    NodePtr core = integrand.graph();
    const Expression factor = integrand.with_graph(take_steady_factor(core));

    Quantity quantity;
    quantity.reading = reading;
    quantity.integrand = integrand.with_graph(core);
    quantity.is_given = !integrand.depends_on_solution();
    quantity.depth = 1;
    for (const Quantity *inner : quantities_in(integrand))
      {
        if (reaches_history(reading) && (inner->integrand || inner->reading.window))
          throw Mistake(
            std::string(reading.window ? "a memory with a window" : "an earlier value") + " of " +
            inner->formula.text() +
            " is not supported, since that is not known before t = 0; give it a Field of its own, "
            "with a History");
        quantity.order = std::max(quantity.order, inner->order + order_of(reading));
        quantity.holds_gradient = quantity.holds_gradient || inner->holds_gradient;
        quantity.depth = std::max(quantity.depth, inner->depth + 1);
      }
    if (quantity.depth > max_depth)
      throw Mistake("dt and memory of whole formulas may be nested " + std::to_string(max_depth) +
                    " levels deep at most");
    return factor * find_or_add(std::move(quantity));
  }

  Expression
  AtomTable::find_or_add(Quantity quantity)
  {
    const auto graph_of = [](const Quantity &q) {
      return q.integrand ? q.integrand->graph() : nullptr;
    };
    for (const auto &known : quantities)
      if (known->field == quantity.field && known->directions == quantity.directions &&
          known->reading == quantity.reading && graph_of(*known) == graph_of(quantity))
        return known->formula;
    if (quantities.size() == max_quantities)
      throw Mistake("the equations hold more than " + std::to_string(max_quantities) +
                    " different values, derivatives, delays and memories of the fields");

    std::string name = name_of(quantity);
    if (name.size() > longest_name)
      name = name.substr(0, longest_name) + "...";
    quantity.formula =
      Expression().with_graph(variable_node(first_quantity + quantities.size(), name));
    quantity.place = place;
    if (quantity.integrand)
      quantity.integrand = quantity.integrand->with_origin(place.formula->origin);
    return quantities.emplace_back(std::make_unique<Quantity>(std::move(quantity)))->formula;
  }

  std::string
  AtomTable::name_of(const Quantity &quantity) const
  {
    const Reading &reading = quantity.reading;
    if (quantity.integrand)
      return written(reading, quantity.integrand->text());

    std::string name = written(reading, field_name(quantity.field));
    if (is_hidden(quantity.field) && reading.kind == Reading::Kind::rate)
      name =
        written(rate_reading(rounded_value(1. + reading.order, 14)), settings(quantity.field).name);
    else if (is_hidden(quantity.field) && reading.kind == Reading::Kind::delay)
      name = "dt(" + written(reading, settings(quantity.field).name) + ")";
    for (const unsigned int direction : quantity.directions)
      name.insert(0, {'d', "xyz"[direction], '('}).push_back(')');
    return name;
  }

  const Quantity &
  AtomTable::operator[](const Variable variable) const
  {
    return *quantities.at(variable - first_quantity);
  }

  std::vector<const Quantity *>
  AtomTable::quantities_in(const Expression &formula) const
  {
    std::vector<const Quantity *> result;
    for (const Variable variable : formula.graph()->dependencies)
      if (variable >= first_quantity)
        result.push_back(&(*this)[variable]);
    return result;
  }

  std::vector<const Quantity *>
  AtomTable::quantities_under(const std::vector<Expression> &formulas) const
  {
    std::set<Variable> used;
    const auto use = [&used](const Expression &formula) {
      used.insert(formula.graph()->dependencies.begin(), formula.graph()->dependencies.end());
    };
    std::for_each(formulas.begin(), formulas.end(), use);

    std::vector<const Quantity *> result;
    for (auto quantity = quantities.rbegin(); quantity != quantities.rend(); ++quantity)
      if (used.count((*quantity)->variable()) > 0)
        {
          result.push_back(quantity->get());
          use((*quantity)->integrand.value_or(0.));
        }
    return {result.rbegin(), result.rend()};
  }

  bool
  AtomTable::holds_gradient(const Expression &formula) const
  {
    const std::vector<const Quantity *> used = quantities_in(formula);
    return std::any_of(used.begin(), used.end(), std::mem_fn(&Quantity::holds_gradient));
  }

  bool
  AtomTable::holds_unknown(const Expression &formula) const
  {
    const std::vector<const Quantity *> used = quantities_in(formula);
    return !std::all_of(used.begin(), used.end(), std::mem_fn(&Quantity::is_given));
  }

  LinearParts
  AtomTable::split(const Expression &formula)
  {
    return linear_parts(
      formula,
      [this](const Variable variable) {
        return variable >= first_quantity && !(*this)[variable].is_given;
      },
      effort);
  }

  Expression
  AtomTable::replace(const Expression &formula, const Replacement &replacement)
  {
    if (!formula.depends_on_solution())
      return formula;
    return formula.with_graph(fold<NodePtr>(
      formula.graph(), [&](const NodePtr &node, const std::vector<NodePtr> &operands) {
        effort.spend(1);
        if (node->operation == Operation::variable && node->variable >= first_quantity)
          return replacement((*this)[node->variable]).graph();
        return rebuild(node, operands);
      }));
  }

  Expression
  AtomTable::partial_derivative(const Expression &formula, const Variable variable)
  {
    if (!formula.depends_on(variable))
      return 0.;
    effort.spend(post_order(formula.graph()).size());
    const NodePtr slope = derivative(formula.graph(), variable);
    if (!slope)
      throw Mistake(
        "this needs a derivative with respect to the order of besselj, to the alpha or beta of "
        "mittag_leffler, or of an integral of given data, and there is none");
    return formula.with_graph(slope);
  }

  Expression
  AtomTable::chain_rule(const Expression &formula,
                        const Variable variable,
                        const Replacement &slope)
  {
    Expression result = partial_derivative(formula, variable);
    for (const Quantity *quantity : quantities_in(formula))
      if (const Expression outer = partial_derivative(formula, quantity->variable());
          !outer.is_zero())
        result = sum(result, outer * slope(*quantity));
    return result;
  }

  void
  AtomTable::set_endless_window(const Reading &reading, const double window)
  {
    for (const auto &quantity : quantities)
      if (quantity->reading == reading)
        quantity->reading.window = window;
  }
} // namespace hereditas::model
