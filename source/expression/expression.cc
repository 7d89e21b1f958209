#include <hereditas/base/error.h>
#include <hereditas/base/format.h>
#include <hereditas/expression/expression.h>

#include <algorithm>
#include <cmath>

#include "build.h"
#include "derivative.h"
#include "program.h"
#include "text.h"

namespace hereditas
{
  using namespace symbolic;

  namespace
  {
    /** Applies @p operation. The first operand that has an origin passes it on. */
    Expression
    combine(const Operation operation, const std::initializer_list<Expression> operands)
    {
      std::vector<NodePtr> nodes;
      const Expression *heir = operands.begin();
      for (const Expression &operand : operands)
        {
          nodes.push_back(operand.graph());
          // An absent term or coefficient is not to blame for what the rest does.
          if (heir->origin().empty() || (heir->graph()->is_constant() && !operand.origin().empty()))
            heir = &operand;
        }
      return heir->with_graph(make(operation, nodes));
    }

    /** The opaque formula @p outer with @p inner in the place of @p variable. */
    Expression
    composed(const Expression &outer, const Variable variable, const Expression &inner)
    {
      const Node &node = *outer.graph();
      std::vector<Variable> dependencies = inner.graph()->dependencies;
      std::remove_copy(node.dependencies.begin(), node.dependencies.end(),
                       std::back_inserter(dependencies), variable);
      return Expression::opaque(
        node.name + "[" + variable_node(variable)->name + " = " + inner.text() + "]", dependencies,
        [outer, variable, inner](Arguments arguments, const std::size_t n, double *values) {
          std::vector<double> replaced(n);
          inner.evaluate(arguments, n, replaced.data());
          outer.evaluate(arguments.set_array(variable, replaced.data()), n, values);
        },
        outer.with_graph(node.opaque->switches_like).substitute(variable, inner));
    }

    /** " at x = 0.5, t = 1", or nothing for a constant. */
    std::string
    place(const NodePtr &root, const Arguments &arguments, const std::size_t point)
    {
      std::map<Variable, std::string> names;
      for (const Variable variable : root->dependencies)
        names[variable] = variable_node(variable)->name;
      for (const NodePtr &node : post_order(root))
        if (node->operation == Operation::variable)
          names[node->variable] = node->name;

      std::string result;
      for (const auto &[variable, name] : names)
        result += (result.empty() ? " at " : ", ") + name + " = " +
                  rounded_text(arguments.value(variable, point));
      return result;
    }
  } // namespace

  Arguments
  Arguments::advanced(const std::size_t n) const
  {
    const auto advance = [n](Slot &entry) {
      if (entry.array != nullptr)
        entry.array += n;
    };
    Arguments result = *this;
    std::for_each(result.local_slots.begin(), result.local_slots.end(), advance);
    std::for_each(result.further_slots.begin(), result.further_slots.end(), advance);
    return result;
  }

  Expression::Expression(const double value)
    : root(number(value))
  {
  }

  Expression
  Expression::variable(const Variable variable)
  {
    return Expression().with_graph(variable_node(variable));
  }

  Expression
  Expression::opaque(const std::string &name,
                     const std::vector<Variable> &dependencies,
                     Callback callback,
                     const Expression &switches_like)
  {
    Definition definition;
    definition.operation = Operation::opaque;
    definition.name = name;
    definition.opaque =
      std::make_shared<Opaque>(Opaque{dependencies, std::move(callback), switches_like.root});
    return Expression().with_graph(intern(std::move(definition)));
  }

  const std::string &
  Expression::origin() const
  {
    static const std::string none;
    return shared_origin ? *shared_origin : none;
  }

  Expression
  Expression::with_origin(const std::string &origin) const
  {
    Expression result = *this;
    result.shared_origin = std::make_shared<std::string>(origin);
    return result;
  }

  Expression
  Expression::with_graph(NodePtr node) const
  {
    Expression result = *this;
    result.root = std::move(node);
    return result;
  }

  const NodePtr &
  Expression::graph() const
  {
    return root;
  }

  std::string
  Expression::text() const
  {
    return symbolic::text(root);
  }

  bool
  Expression::depends_on(const Variable variable) const
  {
    return root->depends_on(variable);
  }

  bool
  Expression::depends_on_position() const
  {
    return std::any_of(root->dependencies.begin(), root->dependencies.end(),
                       [](const Variable variable) {
                         return variable <= variables::z ||
                                (variable >= variables::material && variable < variables::u);
                       });
  }

  bool
  Expression::depends_on_solution() const
  {
    return root->depends_on_solution();
  }

  std::optional<double>
  Expression::constant_value() const
  {
    return root->is_constant() ? std::optional(root->value) : std::nullopt;
  }

  bool
  Expression::is_zero() const
  {
    return root->is(0.);
  }

  bool
  Expression::is_smooth() const
  {
    return root->smooth;
  }

  Expression
  Expression::derivative(const Variable variable) const
  {
    NodePtr slope = symbolic::derivative(root, variable);
    if (!slope)
      throw InputError(origin(), "the derivative with respect to " + variable_node(variable)->name +
                                   " is needed, but there is none for the order of besselj, the "
                                   "alpha and beta of mittag_leffler, or a manufactured integral");
    return with_graph(std::move(slope));
  }

  Expression
  Expression::substitute(const Variable variable, const Expression &replacement) const
  {
    return with_graph(
      fold<NodePtr>(root, [&](const NodePtr &node, const std::vector<NodePtr> &operands) {
        if (!node->depends_on(variable))
          return node;
        if (node->opaque)
          return composed(with_graph(node), variable, replacement).root;
        return node->operation == Operation::variable ? replacement.root : rebuild(node, operands);
      }));
  }

  void
  Expression::evaluate(const Arguments &arguments, const std::size_t n, double *values) const
  {
    if (root->is_constant())
      std::fill_n(values, n, root->value);
    else
      Program::of(root).run(arguments, n, values);
  }

  void
  Expression::evaluate_finite(const Arguments &arguments, const std::size_t n, double *values) const
  {
    evaluate(arguments, n, values);
    // Only finite numbers times zero add up to zero, and this loop is vectorised.
    double zero = 0.;
#pragma omp simd reduction(+ : zero)
    for (std::size_t point = 0; point < n; ++point)
      zero += 0. * values[point];
    for (std::size_t point = 0; zero != 0. && point < n; ++point)
      if (!std::isfinite(values[point]))
        throw FormulaError((origin().empty() ? "" : origin() + ": ") + "the formula gives " +
                           (std::isnan(values[point]) ? "NaN" : "infinity") +
                           place(root, arguments, point));
  }

  double
  Expression::at_time(const double time) const
  {
    double value = 0.;
    evaluate_finite(Arguments().set(variables::t, time), 1, &value);
    return value;
  }

  Expression
  operator+(const Expression &a, const Expression &b)
  {
    return combine(Operation::add, {a, b});
  }

  Expression
  operator-(const Expression &a, const Expression &b)
  {
    return combine(Operation::subtract, {a, b});
  }

  Expression
  operator*(const Expression &a, const Expression &b)
  {
    return combine(Operation::multiply, {a, b});
  }

  Expression
  operator/(const Expression &a, const Expression &b)
  {
    return combine(Operation::divide, {a, b});
  }

  Expression
  operator-(const Expression &a)
  {
    return combine(Operation::negate, {a});
  }

  Expression
  if_less(const Expression &a,
          const Expression &b,
          const Expression &then,
          const Expression &otherwise)
  {
    return combine(Operation::select, {combine(Operation::less, {a, b}), then, otherwise});
  }
} // namespace hereditas
