#include "vocabulary.h"

#include <hereditas/base/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "special_functions.h"

namespace hereditas::symbolic
{
  namespace
  {
    NodePtr
    reciprocal(const Operation operation, const std::vector<NodePtr> &arguments)
    {
      return number(1.) / make(operation, arguments);
    }

    NodePtr
    half_up(const Operation operation, const std::vector<NodePtr> &arguments)
    {
      return make(operation, {arguments[0] + number(0.5)});
    }

    NodePtr
    reduce(const Operation operation, const std::vector<NodePtr> &arguments)
    {
      NodePtr result = arguments[0];
      for (std::size_t i = 1; i < arguments.size(); ++i)
        result = make(operation, {result, arguments[i]});
      return result;
    }

    NodePtr
    mean(const Operation operation, const std::vector<NodePtr> &arguments)
    {
      return reduce(operation, arguments) / number(arguments.size());
    }

    /** With the sign of the divisor, so that mod(t, period) repeats for negative times too. */
    NodePtr
    modulo(const Operation operation, const std::vector<NodePtr> &arguments)
    {
      const NodePtr &a = arguments[0], &b = arguments[1];
      if (b->is(0.))
        throw std::domain_error("there is no remainder of a division by 0");
      return a - b * make(Operation::floor, {make(operation, arguments)});
    }

    /** A second argument is the value at 0, as in NumPy. */
    NodePtr
    step(const Operation operation, const std::vector<NodePtr> &arguments)
    {
      const NodePtr zero = number(0.);
      NodePtr is_on = make(operation, {arguments[0], zero});
      if (arguments.size() == 1)
        return is_on;
      return make(Operation::select,
                  {make(Operation::equal, {arguments[0], zero}), arguments[1], is_on});
    }

    void
    check_order(const NodePtr &order, const std::string &description)
    {
      if (order->is_constant() && std::abs(order->value) > max_function_order)
        throw std::domain_error(description + " may be at most " + exact_text(max_function_order) +
                                " in size, not " + rounded_text(order->value));
    }

    NodePtr
    bessel_call(const Operation operation, const std::vector<NodePtr> &arguments)
    {
      check_order(arguments[0], "the order of besselj");
      return make(operation, arguments);
    }

    NodePtr
    mittag_leffler_call(const Operation operation, const std::vector<NodePtr> &arguments)
    {
      const NodePtr &alpha = arguments.front();
      const NodePtr beta = arguments.size() == 3 ? arguments[1] : number(1.);
      if (alpha->is_constant() && (alpha->value <= 0. || alpha->value > 2.))
        throw std::domain_error("mittag_leffler needs 0 < alpha <= 2, not " +
                                rounded_text(alpha->value));
      check_order(beta, "the beta of mittag_leffler");
      return make(operation, {alpha, beta, arguments.back(), number(0.)});
    }
  } // namespace

  const std::vector<Infix> &
  infix_operators()
  {
    static const std::vector<Infix> table{{"||", Operation::select, Precedence::disjunction},
                                          {"|", Operation::select, Precedence::disjunction},
                                          {"&&", Operation::select, Precedence::conjunction},
                                          {"&", Operation::select, Precedence::conjunction},
                                          {"<", Operation::less, Precedence::comparison},
                                          {"<=", Operation::less_equal, Precedence::comparison},
                                          {">", Operation::greater, Precedence::comparison},
                                          {">=", Operation::greater_equal, Precedence::comparison},
                                          {"==", Operation::equal, Precedence::comparison},
                                          {"!=", Operation::not_equal, Precedence::comparison},
                                          {"+", Operation::add, Precedence::sum},
                                          {"-", Operation::subtract, Precedence::sum},
                                          {"*", Operation::multiply, Precedence::product},
                                          {"/", Operation::divide, Precedence::product},
                                          {"%", Operation::divide, Precedence::product, modulo},
                                          {"^", Operation::power, Precedence::power},
                                          {"**", Operation::power, Precedence::power}};
    return table;
  }

  const std::vector<Function> &
  functions()
  {
    static const std::vector<Function> table{
      {"sin", Operation::sin},
      {"cos", Operation::cos},
      {"tan", Operation::tan},
      {"csc", Operation::sin, 1, 1, reciprocal},
      {"sec", Operation::cos, 1, 1, reciprocal},
      {"cot", Operation::tan, 1, 1, reciprocal},
      {"asin", Operation::asin},
      {"acos", Operation::acos},
      {"atan", Operation::atan},
      {"atan2", Operation::atan2, 2, 2},
      {"sinh", Operation::sinh},
      {"cosh", Operation::cosh},
      {"tanh", Operation::tanh},
      {"sech", Operation::sech},
      {"asinh", Operation::asinh},
      {"acosh", Operation::acosh},
      {"atanh", Operation::atanh},
      {"exp", Operation::exp},
      {"log", Operation::log},
      {"ln", Operation::log},
      {"log2", Operation::log2},
      {"log10", Operation::log10},
      {"sqrt", Operation::sqrt},
      {"pow", Operation::power, 2, 2},
      {"abs", Operation::abs},
      {"sign", Operation::sign},
      {"floor", Operation::floor},
      {"ceil", Operation::ceil},
      {"int", Operation::round}, // as in deal.II, which rounds to the nearest
      {"rint", Operation::floor, 1, 1, half_up},
      {"mod", Operation::divide, 2, 2, modulo},
      {"heaviside", Operation::greater_equal, 1, 2, step},
      {"min", Operation::min, 1, Function::unlimited, reduce},
      {"max", Operation::max, 1, Function::unlimited, reduce},
      {"sum", Operation::add, 1, Function::unlimited, reduce},
      {"avg", Operation::add, 1, Function::unlimited, mean},
      {"if", Operation::select, 3, 3},
      {"erf", Operation::erf},
      {"erfc", Operation::erfc},
      {"gamma", Operation::gamma},
      {"besselj", Operation::besselj, 2, 2, bessel_call},
      {"mittag_leffler", Operation::mittag_leffler, 2, 3, mittag_leffler_call}};
    return table;
  }

  const Function *
  find_function(const std::string &name)
  {
    const auto found =
      std::find_if(functions().begin(), functions().end(),
                   [&name](const Function &function) { return function.name == name; });
    return found == functions().end() ? nullptr : &*found;
  }
} // namespace hereditas::symbolic
