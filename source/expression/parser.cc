#include <hereditas/base/error.h>
#include <hereditas/base/spelling.h>
#include <hereditas/expression/expression.h>

#include <cmath>
#include <utility>

#include "solution_call.h"
#include "special_functions.h"
#include "tokens.h"
#include "vocabulary.h"

namespace hereditas
{
  using namespace symbolic;

  namespace
  {
    /** The user's own names take precedence over these. */
    const std::map<std::string, double> &
    predefined_constants()
    {
      static const std::map<std::string, double> constants{
        {"pi", pi}, {"Pi", pi}, {"PI", pi}, {"_pi", pi}, {"e", std::exp(1.)}, {"_e", std::exp(1.)}};
      return constants;
    }

    std::string
    quoted(const std::string &text)
    {
      constexpr std::size_t longest = 40;
      return "'" + (text.size() > longest ? text.substr(0, longest) + "..." : text) + "'";
    }

    std::string
    suggestion(const std::string &name, const std::vector<std::string> &candidates)
    {
      const std::optional<std::string> nearest = nearest_word(name, candidates);
      return nearest ? "; did you mean " + quoted(*nearest) + "?" : "";
    }

    std::string
    argument_count(const Function &function)
    {
      const std::string least = std::to_string(function.min_arguments);
      if (function.max_arguments == Function::unlimited)
        return least + " or more arguments";
      if (function.max_arguments > function.min_arguments)
        return least + " or " + std::to_string(function.max_arguments) + " arguments";
      return least + (function.min_arguments == 1 ? " argument" : " arguments");
    }

    NodePtr
    truth_value(const NodePtr &node)
    {
      return is_comparison(node->operation) ? node : make(Operation::not_equal, {node, number(0.)});
    }

    /** Builds a call of a Function or an Infix that stands at @p offset. */
    template <typename Word>
    NodePtr
    apply(const Word &word, const std::vector<NodePtr> &arguments, const std::size_t offset)
    {
      try
        {
          return word.build(word.operation, arguments);
        }
      catch (const std::domain_error &error)
        {
          throw SyntaxError(error.what(), offset);
        }
    }

    NodePtr
    join(const Infix &infix, const NodePtr &a, const NodePtr &b, const std::size_t offset)
    {
      if (infix.precedence == Precedence::disjunction)
        return make(Operation::select, {a, number(1.), truth_value(b)});
      if (infix.precedence == Precedence::conjunction)
        return make(Operation::select, {a, truth_value(b), number(0.)});
      return apply(infix, {a, b}, offset);
    }

    /** Recursive descent with precedence climbing. Throws SyntaxError. */
    class Parser
    {
    public:
      Parser(const std::string &text, const Symbols &symbols)
        : tokens(tokenize(text))
        , symbols(symbols)
      {
      }

      NodePtr
      parse()
      {
        if (next().kind == Token::Kind::end)
          throw SyntaxError("the formula is empty", next().offset);
        NodePtr result = conditional();
        if (next().kind != Token::Kind::end)
          reject_after_operand();
        return result;
      }

    private:
      const Token &
      next() const
      {
        return tokens[position];
      }

      bool
      accept(const char *symbol)
      {
        if (next().text != symbol)
          return false;
        ++position;
        return true;
      }

      /** The operator that comes next, if it binds at least as tightly as @p loosest. */
      const Infix *
      next_infix(const Precedence loosest) const
      {
        for (const Infix &infix : infix_operators())
          if (infix.symbol == next().text && infix.precedence >= loosest)
            return &infix;
        return nullptr;
      }

      /** Every unbounded recursion passes through here. */
      NodePtr
      nested(NodePtr (Parser::*rule)())
      {
        if (++depth > Expression::max_depth)
          throw SyntaxError("the formula is nested more than " +
                              std::to_string(Expression::max_depth) + " levels deep",
                            next().offset);
        NodePtr result = (this->*rule)();
        --depth;
        return result;
      }

      NodePtr
      conditional()
      {
        NodePtr condition = chain(Precedence::disjunction);
        const std::size_t offset = next().offset;
        if (!accept("?"))
          return condition;
        const NodePtr then = nested(&Parser::conditional);
        if (next().kind == Token::Kind::end || next().text == ")")
          throw SyntaxError("this '?' has no ':'", offset);
        if (!accept(":"))
          reject_after_operand();
        return make(Operation::select, {condition, then, nested(&Parser::conditional)});
      }

      /** Operands joined by operators that bind at least as tightly as @p loosest. */
      NodePtr
      chain(const Precedence loosest)
      {
        NodePtr result = signed_power();
        bool compared = false;
        while (const Infix *infix = next_infix(loosest))
          {
            if (infix->precedence == Precedence::comparison && std::exchange(compared, true))
              throw SyntaxError("comparisons cannot be chained; write a < b && b < c",
                                next().offset);
            const std::size_t offset = tokens[position++].offset;
            result = join(*infix, result, chain(tighter_than(infix->precedence)), offset);
          }
        return result;
      }

      NodePtr
      signed_power()
      {
        if (accept("-"))
          return -nested(&Parser::signed_power);
        if (accept("+"))
          return nested(&Parser::signed_power);

        NodePtr base = operand();
        if (next_infix(Precedence::power) == nullptr)
          return base;
        ++position;
        return make(Operation::power, {base, nested(&Parser::signed_power)});
      }

      NodePtr
      operand()
      {
        const Token &token = next();
        if (accept("("))
          {
            NodePtr inner = nested(&Parser::conditional);
            close(token);
            return inner;
          }
        if (token.kind == Token::Kind::end)
          throw SyntaxError("a value is missing after " + quoted(tokens[position - 1].text) +
                              (tokens[position - 1].text == "%" ?
                                 ", which is the remainder; for 5 per cent write 0.05" :
                                 ""),
                            token.offset);
        if (token.kind == Token::Kind::symbol)
          throw SyntaxError("a value is missing before " + quoted(token.text), token.offset);

        ++position;
        if (token.kind == Token::Kind::number)
          return number(token.value);
        if (next().text == "(" && names_solution(token.text))
          if (const auto advice = advice_on_solution_call(tokens, position - 1))
            throw SyntaxError(*advice, token.offset);
        const Function *function = find_function(token.text);
        return function != nullptr && next().text == "(" ? call(*function, token) :
                                                           named_value(token);
      }

      /** Whether @p name is the solution or a value of its past, be it allowed here or not. */
      bool
      names_solution(const std::string &name) const
      {
        if (symbols.constants.count(name) > 0)
          return false;
        if (const auto found = symbols.variables.find(name); found != symbols.variables.end())
          return found->second >= variables::u;
        return name == "u" && symbols.refused.count(name) > 0;
      }

      void
      close(const Token &opening)
      {
        if (next().kind == Token::Kind::end)
          throw SyntaxError("this '(' is never closed; a ')' is missing", opening.offset);
        if (!accept(")"))
          reject_after_operand();
      }

      NodePtr
      call(const Function &function, const Token &name)
      {
        const Token &opening = tokens[position++];
        std::vector<NodePtr> arguments;
        std::string comma_hint;
        if (next().text != ")")
          do
            {
              arguments.push_back(nested(&Parser::conditional));
              if (at_decimal_comma())
                comma_hint = "; if that is a " + decimal_comma_advice();
            }
          while (accept(","));
        close(opening);

        const bool too_many = arguments.size() > function.max_arguments;
        if (too_many || arguments.size() < function.min_arguments)
          throw SyntaxError(function.name + " takes " + argument_count(function) + ", not " +
                              std::to_string(arguments.size()) + (too_many ? comma_hint : ""),
                            name.offset);
        return apply(function, arguments, name.offset);
      }

      NodePtr
      named_value(const Token &token) const
      {
        const std::string &name = token.text;
        if (const auto found = symbols.variables.find(name); found != symbols.variables.end())
          return variable_node(found->second, name);
        if (const auto found = symbols.constants.find(name); found != symbols.constants.end())
          return number(found->second);
        if (const auto found = symbols.refused.find(name); found != symbols.refused.end())
          throw SyntaxError(quoted(name) + " cannot be used here: " + found->second, token.offset);
        if (const auto found = predefined_constants().find(name);
            found != predefined_constants().end())
          return number(found->second);
        throw SyntaxError(complaint_about_name(name), token.offset);
      }

      std::string
      complaint_about_name(const std::string &name) const
      {
        if (name == "rand" || name == "rand_seed")
          return quoted(name) + " is not supported: a formula must give the same value each time";
        if (find_function(name) != nullptr)
          return quoted(name) + " is a function and needs brackets: " + name + "(...)";

        std::vector<std::string> candidates;
        if (next().text == "(")
          {
            for (const Function &function : functions())
              candidates.push_back(function.name);
            return "unknown function " + quoted(name) + suggestion(name, candidates);
          }
        for (const auto &variable : symbols.variables)
          candidates.push_back(variable.first);
        for (const auto &constant : symbols.constants)
          candidates.push_back(constant.first);
        candidates.emplace_back("pi");
        return "unknown name " + quoted(name) + suggestion(name, candidates);
      }

      /** Whether a comma comes next with digits right before and after it. */
      bool
      at_decimal_comma() const
      {
        if (next().text != ",")
          return false;
        const Token &before = tokens[position - 1], &after = tokens[position + 1];
        return before.kind == Token::Kind::number && after.kind == Token::Kind::number &&
               before.offset + before.text.size() + 1 == after.offset;
      }

      std::string
      decimal_comma_advice() const
      {
        return "decimal comma, write " + tokens[position - 1].text + "." +
               tokens[position + 1].text;
      }

      /** Explains why the next token cannot follow a complete operand. */
      [[noreturn]] void
      reject_after_operand() const
      {
        const std::string &before = tokens[position - 1].text, &found = next().text;
        std::string cause = "unexpected " + quoted(found);
        if (at_decimal_comma())
          cause = "numbers take a point and no " + decimal_comma_advice();
        else if (found == ")")
          cause = "this ')' has no matching '('";
        else if (next().kind != Token::Kind::symbol || found == "(")
          cause = "an operator is missing between " + quoted(before) + " and " + quoted(found) +
                  "; for a product write " + quoted(before + "*" + found);
        throw SyntaxError(cause, next().offset);
      }

      const std::vector<Token> tokens;
      const Symbols &symbols;
      std::size_t position = 0;
      unsigned int depth = 0;
    };
  } // namespace

  Expression
  Expression::parse(const std::string &text, const Symbols &symbols, const std::string &origin)
  {
    if (text.size() > max_length)
      throw InputError(origin,
                       "the formula is longer than " + std::to_string(max_length) + " characters");
    try
      {
        return Expression().with_graph(Parser(text, symbols).parse()).with_origin(origin);
      }
    catch (const SyntaxError &error)
      {
        const bool inside = error.offset < text.size();
        throw InputError(origin, error.what() +
                                   (inside ? " (character " + std::to_string(error.offset + 1) +
                                               " of the formula)" :
                                             std::string()));
      }
  }
} // namespace hereditas
