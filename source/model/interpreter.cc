#include "interpreter.h"

#include <hereditas/base/format.h>

#include <algorithm>

#include "language.h"
#include "time_operators.h"
#include "values.h"

namespace hereditas::model
{
  using symbolic::Step;

  namespace
  {
    using Shape = Value::Shape;
    using Operands = std::vector<Value>;

    Value
    number_value(const Scalar &scalar)
    {
      return {Shape::number, {scalar}};
    }

    bool
    holds_manufactured(const Value &value)
    {
      for (const Scalar &entry : value.entries)
        for (const Expression &part : entry.parts())
          if (part.depends_on(AtomTable::manufactured))
            return true;
      return false;
    }

    /** Whether @p formula uses none but the @p allowed variables. */
    bool
    uses_only(const Expression &formula, const std::vector<Variable> &allowed)
    {
      const std::vector<Variable> &used = formula.graph()->dependencies;
      return std::includes(allowed.begin(), allowed.end(), used.begin(), used.end());
    }

    /** Computes the steps of a text. */
    class Interpreter
    {
    public:
      Interpreter(AtomTable &table, const WrittenFormula &text)
        : table(table)
        , text(text)
        , dimension(table.problem.dimension)
      {
      }

      /** The value of a formula, or the sides of an equation. The table's place is the last step.
       */
      Operands
      run(const bool is_equation)
      {
        Operands stack;
        for (const Step &step : parse(table, text, is_equation))
          {
            table.place = {&text, step.offset};
            if (step.kind == Step::Kind::equation)
              break;
            const Operands operands(stack.end() - step.n_operands, stack.end());
            stack.resize(stack.size() - step.n_operands);
            Value &result =
              stack.emplace_back(table.place.blame([&] { return compute(step, operands); }));
            result.place = table.place;
            for (const Value &operand : operands)
              result.is_differentiated = result.is_differentiated || operand.is_differentiated;
          }
        return stack;
      }

    private:
      Value
      compute(const Step &step, const Operands &operands)
      {
        if (step.kind == Step::Kind::formula)
          return arithmetic(step, operands);
        if (std::any_of(operands.begin(), operands.end(), holds_manufactured))
          throw Mistake("'manufactured' must be a term of its own, outside of all operators");
        if (step.kind == Step::Kind::list)
          return list_of(operands, dimension);
        if (step.kind == Step::Kind::field_call)
          return earlier_value(step.name, operands);
        if (step.name == "dot")
          return number_value(dot(table, operands[0], operands[1]));
        if (step.name == "dt")
          return rate(operands);
        if (step.name == "memory")
          return memory(operands);
        Value result = in_space(step.name, operands[0]);
        result.is_differentiated = true;
        return result;
      }

      Value
      arithmetic(const Step &step, const Operands &operands)
      {
        const auto build = [&](const std::vector<Expression> &arguments) {
          std::vector<symbolic::NodePtr> nodes(arguments.size());
          std::transform(arguments.begin(), arguments.end(), nodes.begin(),
                         std::mem_fn(&Expression::graph));
          return Expression().with_graph(step.build(nodes));
        };

        if (step.name == "-" && operands.size() == 1)
          return entrywise(operands[0],
                           [](const Scalar &a) { return partwise(a, std::negate<Expression>()); });
        if (step.name == "+" || step.name == "-")
          return entrywise(operands[0], operands[1], [&](const Scalar &a, const Scalar &b) {
            return partwise(a, b, [&](const Expression &p, const Expression &q) {
              return build({p, q});
            });
          });
        if (step.name == "*")
          return product(table, operands[0], operands[1]);
        if (step.name == "/")
          return quotient(operands[0], formula_of(operands[1]));
        if (step.name == "if" && !operands.empty())
          return entrywise(
            operands[1], operands[2],
            [&, condition = formula_of(operands[0])](const Scalar &a, const Scalar &b) {
              const auto choose = [&](const Expression &p, const Expression &q) {
                return build({condition, p, q});
              };
              if (uses_only(condition, {variables::t}) || (!a.has_flux() && !b.has_flux()))
                return partwise(a, b, choose);
              return partwise(product(table, {choose(1., 0.)}, a),
                              product(table, {choose(0., 1.)}, b), sum);
            });

        std::vector<Expression> arguments;
        for (const Value &operand : operands)
          arguments.push_back(formula_of(operand));
        return number_value({build(arguments)});
      }

      Expression
      formula_of(const Value &value)
      {
        return nonlinear_operand(table, value.scalar());
      }

      Value
      quotient(const Value &dividend, const Expression &divisor)
      {
        return entrywise(dividend, [&](const Scalar &entry) {
          return entry.has_flux() ? product(table, {1. / divisor}, entry) :
                                    Scalar{entry.plain / divisor};
        });
      }

      double
      constant_of(const Value &value, const std::string &what)
      {
        const std::optional<double> constant = formula_of(value).constant_value();
        if (!constant)
          value.place.fail(what + " must be a constant number");
        return *constant;
      }

      Value
      earlier_value(const std::string &name, const Operands &operands)
      {
        const Expression time =
          operands.size() == 1 ? formula_of(operands[0]) : Expression::variable(variables::x);
        if (!time.depends_on(variables::t) || !uses_only(time, {variables::t}))
          throw Mistake(operands.size() != 1 ||
                            time.graph() == Expression::variable(variables::x).graph() ?
                          "a field is always read at the present position; write " + name +
                            " alone, or " + name + "(t - 1) for an earlier value" :
                          "a '*' is missing after '" + name +
                            "' if this is a product; the brackets of an earlier value, as in " +
                            name + "(t - 1), hold a formula in t alone");

        const std::vector<FieldSettings> &fields = table.problem.fields;
        const auto field =
          std::find_if(fields.begin(), fields.end(),
                       [&](const FieldSettings &other) { return other.name == name; });
        return number_value(
          {table.atom(field - fields.begin(), earlier_reading(time.with_origin(text.origin),
                                                              table.problem.time.end_time))});
      }

      Value
      in_time(const Value &operand, const std::function<Expression(const Expression &)> &map)
      {
        return entrywise(operand, [&](const Scalar &entry) {
          for (const Expression &part : entry.parts())
            if (part.depends_on(variables::age))
              throw Mistake("a kernel cannot hold dt or memory");
          return partwise(entry, map);
        });
      }

      Value
      rate(const Operands &operands)
      {
        const double order =
          operands.size() == 2 ? constant_of(operands[1], "the order of dt") : 1.;
        if (!(order > 0. && order <= 2.))
          operands[1].place.fail("the order of dt must be above 0 and at most 2, not " +
                                 rounded_text(order, 15));
        return in_time(operands[0],
                       [&](const Expression &part) { return time_derivative(table, part, order); });
      }

      Value
      memory(const Operands &operands)
      {
        const Expression kernel = formula_of(operands[0]).with_origin(text.origin);
        if (!uses_only(kernel, {variables::t, variables::age}))
          operands[0].place.fail("the kernel, the first argument of memory, is a formula in age "
                                 "and t; position and fields "
                                 "belong to the second argument");
        std::optional<double> window;
        if (operands.size() == 3)
          {
            window = constant_of(operands[2], "the window of memory");
            if (!(*window > 0.))
              operands[2].place.fail("the window of memory must be positive, not " +
                                     rounded_text(*window));
          }
        const Reading reading =
          operands[0].place.blame([&] { return memory_reading(kernel, window); });
        return in_time(operands[1],
                       [&](const Expression &part) { return remembered(table, reading, part); });
      }

      Value
      in_space(const std::string &name, const Value &operand)
      {
        if (name == "grad")
          return gradient(operand);
        if (name == "div")
          return divergence(operand);
        if (name == "laplace")
          return divergence(gradient(operand));

        const unsigned int direction = name[1] - 'x';
        if (direction >= dimension)
          throw Mistake("'" + name + "' cannot be used here: the problem has Dimension = " +
                        std::to_string(dimension));
        return entrywise(operand, [&](const Scalar &entry) {
          return space_derivative(table, entry, direction, operand.is_differentiated);
        });
      }

      Value
      gradient(const Value &operand)
      {
        Value result{Shape::vector, {}};
        for (unsigned int d = 0; d < dimension; ++d)
          result.entries.push_back(space_derivative(table, operand.scalar(), d, false));
        return result;
      }

      Value
      divergence(const Value &operand)
      {
        operand.require(Shape::vector);
        Scalar result;
        for (unsigned int d = 0; d < dimension; ++d)
          result.flux[d] = derivative_operand(table, operand.entries[d]);
        return number_value(result);
      }

      AtomTable &table;
      const WrittenFormula &text;
      unsigned int dimension;
    };
  } // namespace

  Sides
  interpret_equation(AtomTable &table, const WrittenFormula &equation)
  {
    const Operands sides = Interpreter(table, equation).run(true);
    return {sides[0].scalar(), sides[1].scalar(), table.place,
            sides[0].is_differentiated || sides[1].is_differentiated};
  }

  Expression
  interpret_boundary_formula(AtomTable &table, const WrittenFormula &formula)
  {
    const Value value = Interpreter(table, formula).run(false).front();
    return value.place.blame([&] {
      return written_out(table, value.scalar(),
                         "a boundary condition cannot hold a second derivative in space")
        .with_origin(formula.origin);
    });
  }
} // namespace hereditas::model
