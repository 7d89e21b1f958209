#include "parser.h"

#include <hereditas/base/error.h>
#include <hereditas/base/spelling.h>
#include <hereditas/expression/expression.h>

#include <algorithm>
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

    template <typename Word>
    std::string
    argument_count(const Word &function)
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

    using Operands = std::vector<NodePtr>;

    NodePtr
    join(const Infix &infix, const Operands &operands)
    {
      const NodePtr &a = operands[0], &b = operands[1];
      if (infix.precedence == Precedence::disjunction)
        return make(Operation::select, {a, number(1.), truth_value(b)});
      if (infix.precedence == Precedence::conjunction)
        return make(Operation::select, {a, truth_value(b), number(0.)});
      return infix.build(infix.operation, operands);
    }

    /** Recursive descent with precedence climbing. Throws SyntaxError. */
    class Parser
    {
    public:
      Parser(const std::string &text, const Symbols &symbols, const Dialect *dialect)
        : tokens(tokenize(text, dialect != nullptr))
        , symbols(&symbols)
        , dialect(dialect)
      {
      }

      std::vector<Step>
      parse()
      {
        if (next().kind == Token::Kind::end)
          throw SyntaxError("the formula is empty", next().offset);
        conditional();
        const bool is_equation = dialect != nullptr && dialect->is_equation;
        if (is_equation)
          right_side();
        if (next().text == "=")
          throw SyntaxError(is_equation ? "an equation has only one '='" :
                                          "this entry is a formula, and has no '='",
                            next().offset);
        if (next().kind != Token::Kind::end)
          reject_after_operand();
        return std::move(steps);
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

      void
      add_leaf(const Token &token, const NodePtr &leaf)
      {
        steps.push_back({Step::Kind::formula, token.text, token.offset, 0,
                         [leaf](const Operands &) { return leaf; }});
      }

      void
      add_operation(const std::string &name,
                    const std::size_t offset,
                    const Operation operation,
                    const std::size_t n_operands)
      {
        steps.push_back(
          {Step::Kind::formula, name, offset, n_operands,
           [operation](const Operands &operands) { return make(operation, operands); }});
      }

      void
      right_side()
      {
        const Token &sign = next();
        if (sign.kind == Token::Kind::end)
          throw SyntaxError(
            "an equation is two formulas with '=' between them, as in dt(u) = laplace(u)",
            steps.back().name == "==" ? steps.back().offset : sign.offset);
        if (!accept("="))
          reject_after_operand();
        conditional();
        steps.push_back({Step::Kind::equation, sign.text, sign.offset, 2, {}});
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
      void
      nested(void (Parser::*rule)())
      {
        if (++depth > Expression::max_depth)
          throw SyntaxError("the formula is nested more than " +
                              std::to_string(Expression::max_depth) + " levels deep",
                            next().offset);
        (this->*rule)();
        --depth;
      }

      void
      conditional()
      {
        chain(Precedence::disjunction);
        const std::size_t offset = next().offset;
        if (!accept("?"))
          return;
        nested(&Parser::conditional);
        if (next().kind == Token::Kind::end || next().text == ")")
          throw SyntaxError("this '?' has no ':'", offset);
        if (!accept(":"))
          reject_after_operand();
        nested(&Parser::conditional);
        add_operation("if", offset, Operation::select, 3);
      }

      /** Operands joined by operators that bind at least as tightly as @p loosest. */
      void
      chain(const Precedence loosest)
      {
        signed_power();
        bool compared = false;
        while (const Infix *infix = next_infix(loosest))
          {
            if (infix->precedence == Precedence::comparison && std::exchange(compared, true))
              throw SyntaxError("comparisons cannot be chained; write a < b && b < c",
                                next().offset);
            const std::size_t offset = tokens[position++].offset;
            chain(tighter_than(infix->precedence));
            steps.push_back({Step::Kind::formula, infix->symbol, offset, 2,
                             [infix](const Operands &operands) { return join(*infix, operands); }});
          }
      }

      void
      signed_power()
      {
        const Token &first = next();
        if (accept("-") || accept("+"))
          {
            nested(&Parser::signed_power);
            if (first.text == "-")
              add_operation("-", first.offset, Operation::negate, 1);
            return;
          }

        operand();
        if (next_infix(Precedence::power) == nullptr)
          return;
        const std::size_t offset = tokens[position++].offset;
        nested(&Parser::signed_power);
        add_operation("^", offset, Operation::power, 2);
      }

      void
      operand()
      {
        const Token &token = next();
        if (accept("("))
          {
            nested(&Parser::conditional);
            return close(token);
          }
        if (token.text == "[")
          return steps.push_back({Step::Kind::list, "[", token.offset, arguments().count, {}});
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
          add_leaf(token, number(token.value));
        else if (next().text != "(" || !call(token))
          add_leaf(token, named_value(token));
      }

      /** Reads the brackets after @p name, and says whether it can have any. */
      bool
      call(const Token &name)
      {
        const Function *function = find_function(name.text);
        const Dialect::Operator *special = find_operator(name.text);
        // A field may share its name with a function. Then gamma(t - 1) is the field's.
        if (is_field(name.text) &&
            ((function == nullptr && special == nullptr) || tokens[position + 1].text == "t"))
          steps.push_back({Step::Kind::field_call, name.text, name.offset, arguments().count, {}});
        else if (special != nullptr)
          steps.push_back({Step::Kind::operator_call,
                           name.text,
                           name.offset,
                           counted(name, *special, arguments(special->symbols)),
                           {}});
        else if (function != nullptr)
          steps.push_back({Step::Kind::formula, name.text, name.offset,
                           counted(name, *function, arguments()),
                           [function](const Operands &operands) {
                             return function->build(function->operation, operands);
                           }});
        else
          {
            if (dialect == nullptr && names_solution(name.text))
              if (const auto advice = advice_on_solution_call(tokens, position - 1))
                throw SyntaxError(*advice, name.offset);
            return false;
          }
        return true;
      }

      const Dialect::Operator *
      find_operator(const std::string &name) const
      {
        return dialect != nullptr && dialect->operators.count(name) > 0 ?
                 &dialect->operators.at(name) :
                 nullptr;
      }

      bool
      is_field(const std::string &name) const
      {
        return dialect != nullptr &&
               std::count(dialect->fields.begin(), dialect->fields.end(), name) > 0;
      }

      /** Whether @p name is the solution or a value of its past, be it allowed here or not. */
      bool
      names_solution(const std::string &name) const
      {
        if (symbols->constants.count(name) > 0)
          return false;
        if (const auto found = symbols->variables.find(name); found != symbols->variables.end())
          return found->second >= variables::u;
        return name == "u" && symbols->refused.count(name) > 0;
      }

      static const char *
      partner(const Token &opening)
      {
        return opening.text == "(" ? ")" : "]";
      }

      void
      close(const Token &opening)
      {
        if (accept(partner(opening)))
          return;
        if (next().kind == Token::Kind::end || next().text == "=" || next().text == ")" ||
            next().text == "]")
          throw SyntaxError("this " + quoted(opening.text) + " is never closed; a " +
                              quoted(partner(opening)) + " is missing",
                            opening.offset);
        reject_after_operand();
      }

      struct ArgumentList
      {
        std::size_t count = 0;
        std::string comma_hint;
      };

      /** Reads a bracket with its formulas. Some of them may have their @p own_symbols. */
      ArgumentList
      arguments(const std::map<std::size_t, Symbols> &own_symbols = {})
      {
        const Token &opening = tokens[position++];
        const Symbols *const outer = symbols;
        ArgumentList list;
        if (next().text != partner(opening))
          do
            {
              if (const auto own = own_symbols.find(list.count++); own != own_symbols.end())
                symbols = &own->second;
              nested(&Parser::conditional);
              symbols = outer;
              if (at_decimal_comma())
                list.comma_hint = "; if that is a " + decimal_comma_advice();
            }
          while (accept(","));
        close(opening);
        return list;
      }

      /** The length of @p list, if it suits the Function or Operator @p word. */
      template <typename Word>
      static std::size_t
      counted(const Token &name, const Word &word, const ArgumentList &list)
      {
        const bool too_many = list.count > word.max_arguments;
        if (too_many || list.count < word.min_arguments)
          throw SyntaxError(name.text + " takes " + argument_count(word) + ", not " +
                              std::to_string(list.count) + (too_many ? list.comma_hint : ""),
                            name.offset);
        return list.count;
      }

      NodePtr
      named_value(const Token &token) const
      {
        const std::string &name = token.text;
        if (const auto found = symbols->variables.find(name); found != symbols->variables.end())
          return variable_node(found->second, name);
        if (const auto found = symbols->constants.find(name); found != symbols->constants.end())
          return number(found->second);
        if (const auto found = symbols->refused.find(name); found != symbols->refused.end())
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
        if (find_function(name) != nullptr || find_operator(name) != nullptr)
          return quoted(name) + " is a function and needs brackets: " + name + "(...)";

        std::vector<std::string> candidates;
        if (next().text == "(")
          {
            if (dialect != nullptr)
              {
                candidates = dialect->fields;
                for (const auto &entry : dialect->operators)
                  candidates.push_back(entry.first);
              }
            for (const Function &function : functions())
              candidates.push_back(function.name);
            return "unknown function " + quoted(name) + suggestion(name, candidates);
          }
        for (const auto &variable : symbols->variables)
          candidates.push_back(variable.first);
        for (const auto &constant : symbols->constants)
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
        else if (found == "]")
          cause = "this ']' has no matching '['";
        else if (next().kind != Token::Kind::symbol || found == "(" || found == "[")
          cause = "an operator is missing between " + quoted(before) + " and " + quoted(found) +
                  "; for a product write " + quoted(before + "*" + found);
        throw SyntaxError(cause, next().offset);
      }

      const std::vector<Token> tokens;
      const Symbols *symbols;
      const Dialect *dialect;
      std::vector<Step> steps;
      std::size_t position = 0;
      unsigned int depth = 0;
    };

    NodePtr
    compute(const std::vector<Step> &steps)
    {
      Operands stack;
      for (const Step &step : steps)
        try
          {
            const Operands operands(stack.end() - step.n_operands, stack.end());
            stack.resize(stack.size() - step.n_operands);
            stack.push_back(step.build(operands));
          }
        catch (const std::domain_error &error)
          {
            throw SyntaxError(error.what(), step.offset);
          }
      return stack.back();
    }
  } // namespace

  std::vector<Step>
  symbolic::parse_steps(const std::string &text, const Symbols &symbols, const Dialect *dialect)
  {
    if (text.size() > Expression::max_length)
      throw SyntaxError("the formula is longer than " + std::to_string(Expression::max_length) +
                          " characters",
                        text.size());
    return Parser(text, symbols, dialect).parse();
  }

  Expression
  Expression::parse(const std::string &text, const Symbols &symbols, const std::string &origin)
  {
    try
      {
        return Expression().with_graph(compute(parse_steps(text, symbols))).with_origin(origin);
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
